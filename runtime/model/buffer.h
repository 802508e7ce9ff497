// An entity's buffer: a list for each message type, in arrival order. The messages lie outside the entity's struct, so
// saving its state does not copy them; a speculative engine undoes the changes to the list instead.
#pragma once

#include "runtime/model/context.h"

namespace sim {

struct BufferLink {
  BufferLink* next;
  BufferLink* previous;
  unsigned long arrival;  // orders the messages of all the entity's buffers
};

template <class Message>
struct Buffered : BufferLink {
  Message message;
};

// Whether 'a' ranks before 'b'.
using Ranker = bool (*)(const BufferLink* a, const BufferLink* b);

constexpr Ranker by_arrival = nullptr;

// The order of 'min field' and 'max field'. NaN comes last in both.
template <bool Largest, class T>
bool comes_before(const T& a, const T& b) {
  if constexpr (std::is_floating_point_v<T>) {
    if (__builtin_isnan(b)) return !__builtin_isnan(a);
  }
  return Largest ? b < a : a < b;
}

template <class Message, auto Field, bool Largest>
bool ranks_before(const BufferLink* first, const BufferLink* second) {
  return comes_before<Largest>(static_cast<const Buffered<Message>*>(first)->message.*Field,
                               static_cast<const Buffered<Message>*>(second)->message.*Field);
}

// How the candidates of a condition are ordered, and what is known of its guard. A long buffer keeps an index for each.
struct SearchPlan {
  Ranker ranker = by_arrival;
  Ranker key = nullptr;    // the order of a field that the guard wants equal to something
  Ranker bound = nullptr;  // or of one that it limits, best first
  int fixed_guard = 0;     // numbers a guard that never changes its mind about a message
  bool may_fail = false;   // then candidates must be tried in the same order with an index as without

  bool operator==(const SearchPlan&) const = default;
};

// For steering by a key: where 'field' lies in relation to what is wanted.
template <class T>
int compare(const T& field, const T& wanted) {
  return field < wanted ? -1 : field == wanted ? 0 : 1;
}

struct Unsteered {
  int operator()(const auto& /*message*/) const { return 0; }
};

struct Search {
  void* code;
  bool (*succeeds)(void* code, BufferLink* link);
  int (*steer)(void* code, const BufferLink* link);  // 0 if the key or bound is met
};

class BufferIndex;

class BufferList {
 public:
  long size() const { return size_; }
  bool empty() const { return size_ == 0; }

  // Puts a link back between the neighbours that it names.
  void relink(BufferLink* link) {
    (link->previous != nullptr ? link->previous->next : first_) = link;
    (link->next != nullptr ? link->next->previous : last_) = link;
    ++size_;
    if (indexes_ != nullptr) index_again(link);
  }

  void unlink(const BufferLink* link) {
    (link->previous != nullptr ? link->previous->next : first_) = link->next;
    (link->next != nullptr ? link->next->previous : last_) = link->previous;
    --size_;
    if (indexes_ != nullptr) unindex(link);
  }

  // Puts a link at the end, as the newest of all the entity's messages.
  void link_last(Context& context, BufferLink* link) {
    *link = {nullptr, last_, ++context.tally_.arrivals};
    (last_ != nullptr ? last_->next : first_) = link;
    last_ = link;
    ++size_;
  }

  // Ties stay in arrival order.
  Vector<BufferLink*> ranked(Ranker ranker) const;

  // How many messages come before this one, which by arrival need not be in the list.
  long count_before(const BufferLink* link, Ranker ranker) const;
  const BufferLink* last() const { return last_; }

 protected:
  // Up to here, trying each message is faster than an index.
  static constexpr long few = 32;

  BufferLink* search_index(const SearchPlan& plan, const Search& search) const;
  const BufferLink* indexed_at(long position, Ranker ranker) const;

  // Here and below, what allocates comes before any change, since it may abandon the event.
  template <class Message>
  Buffered<Message>* append_link(Context& context, Message message) {
    if (context.buffer_log_ != nullptr) context.buffer_log_->reserve(context.buffer_log_->size() + 1);
    void* memory = context.pool_.allocate(sizeof(Buffered<Message>));
    auto* link = new (memory) Buffered<Message>{{}, static_cast<Message&&>(message)};
    link_last(context, link);
    if (context.buffer_log_ != nullptr) context.buffer_log_->push_reserved({this, link, Message::type_id, true});
    return link;
  }

  template <class Message>
  Message take_link(Context& context, Buffered<Message>* link, unsigned short wait, unsigned short branch) {
    if (context.watches_takes_ && take_for_now(context, link, Message::type_id, wait, branch)) return link->message;
    unlink(link);
    Message message = static_cast<Message&&>(link->message);
    link->message.~Message();
    context.pool_.release(link, sizeof *link);
    return message;
  }

  // These go by the type's description, so that a model need not compile them. None can be undone.
  void pack_links(Packer& packer, TypeId type) const;
  void unpack_links(Unpacker& unpacker, Context& context, TypeId type);
  void release_links(Context& context, TypeId type);

  BufferLink* first_ = nullptr;
  BufferLink* last_ = nullptr;
  long size_ = 0;

 private:
  // Tells whoever watches. If the taking may be undone, it unlinks the message, which must be kept, and returns true.
  bool take_for_now(Context& context, BufferLink* link, TypeId type, unsigned short wait, unsigned short branch);

  BufferIndex& index_for(const SearchPlan& plan) const;
  void index_again(BufferLink* link) const;
  void unindex(const BufferLink* link) const;

  mutable BufferIndex* indexes_ = nullptr;
};

template <class Message>
class Buffer : public BufferList {
 public:
  using Item = Buffered<Message>;

  Item* first() const { return item(first_); }

  // The first message that 'accepts' takes, in the ranker's order if there is one, or null.
  template <class Guard, class Steer = Unsteered>
  Item* find(const SearchPlan& plan, Guard accepts, Steer steer = {}) const {
    if (plan.ranker == by_arrival || plan.may_fail || size_ > few)
      return search(
          plan, [&](const Item* link) { return accepts(link->message); }, steer);
    Item* best = nullptr;
    for (Item* link = first(); link != nullptr; link = item(link->next)) {
      if ((best == nullptr || plan.ranker(link, best)) && accepts(link->message)) best = link;
    }
    return best;
  }

  Item* find(Ranker ranker) const {
    return ranker == by_arrival ? first() : find({.ranker = ranker}, [](const Message&) { return true; });
  }

  // Tries the messages in order until 'succeeds' does, and returns that one.
  template <class Attempt, class Steer = Unsteered>
  Item* search(const SearchPlan& plan, Attempt succeeds, Steer steer = {}) const {
    const bool is_narrowed = plan.key != nullptr || plan.bound != nullptr || plan.fixed_guard != 0;
    if (plan.ranker == by_arrival) {
      // Often one of the first will do, however many there are.
      long left = is_narrowed && size_ > few ? few / 8 : size_;
      Item* link = first();
      for (; left > 0; --left, link = item(link->next)) {
        if (succeeds(link)) return link;
      }
      if (link == nullptr || !is_narrowed) return nullptr;
    } else if (size_ <= few) {
      for (BufferLink* link : ranked(plan.ranker)) {
        if (succeeds(item(link))) return item(link);
      }
      return nullptr;
    }
    struct Code {
      Attempt& succeeds;
      Steer& steer;
    } code{succeeds, steer};
    return item(search_index(
        plan, {&code, [](void* own, BufferLink* link) -> bool { return static_cast<Code*>(own)->succeeds(item(link)); },
               [](void* own, const BufferLink* link) -> int {
                 return static_cast<Code*>(own)->steer(static_cast<const Item*>(link)->message);
               }}));
  }

  [[gnu::noinline]] Item* append(Context& context, const Message& message) { return append_link(context, message); }
  Message take(Context& context, BufferLink* link, unsigned short wait = 0, unsigned short branch = 0) {
    return take_link(context, item(link), wait, branch);
  }

  void pack(Packer& packer) const { pack_links(packer, Message::type_id); }
  void unpack(Unpacker& unpacker, Context& context) { unpack_links(unpacker, context, Message::type_id); }
  void clear(Context& context) {
    if (!empty()) release_links(context, Message::type_id);
  }

  // Counts from 1, in the ranker's order if there is one.
  const Message& element(long position, Ranker ranker, const char* type, Site site) const {
    if (position < 1 || position > size_) fail_no_message(site, type, position, size_);
    if ((ranker != by_arrival ? size_ : position) > few)
      return static_cast<const Item*>(indexed_at(position - 1, ranker))->message;
    if (ranker != nullptr) return (position == 1 ? find(ranker) : item(ranked(ranker)[position - 1]))->message;
    const Item* link = first();
    while (--position > 0) link = item(link->next);
    return link->message;
  }

 private:
  static Item* item(BufferLink* link) { return static_cast<Item*>(link); }
};

// Picks among the enabled branches of a wait: the one whose messages were all there first, then the first written.
template <int MostMessages>
class Choice {
 public:
  // Returns whether the branch is enabled, which it is not if a message is null.
  template <class... Links>
  bool consider(int branch, Links*... links) {
    if (((links == nullptr) || ...)) return false;
    unsigned long complete = 0;
    ((complete = maximum(complete, links->arrival)), ...);
    if (branch_ != 0 && complete >= complete_) return true;
    branch_ = branch;
    complete_ = complete;
    int index = 0;
    ((links_[index++] = links), ...);
    return true;
  }

  int branch() const { return branch_; }
  BufferLink* operator[](int index) const { return links_[index]; }

  // The newest message is the last to arrive in any set that has it.
  bool takes(const BufferLink* newest) const { return branch_ != 0 && complete_ == newest->arrival; }

 private:
  int branch_ = 0;
  unsigned long complete_ = 0;
  BufferLink* links_[MostMessages] = {};
};

}  // namespace sim
