// What the compiler tells the optimistic protocols about a type of entity.
#pragma once

#include "runtime/model/buffer.h"
#include "runtime/model/table.h"

namespace sim {

// A wait took a buffered message. Would it have taken a late one instead?
struct Taking {
  int wait;
  int branch;
  const BufferLink* taken;
  bool came_first;  // before the late one

  template <class Message, auto Field, bool Largest>
  bool is_outranked_by(const Message& late) const {
    const auto& own = static_cast<const Buffered<Message>*>(taken)->message.*Field;
    return came_first ? comes_before<Largest>(late.*Field, own) : !comes_before<Largest>(own, late.*Field);
  }
};

struct WarpRule {
  using Section = bool (*)(Entity& entity, Context& context, const Event& late);

  TypeId message;
  Section holds;  // the guard; it notes the interval in the context
  Section repair;
};

template <class T, class Message, auto Section>
bool run_warp_section(Entity& entity, Context& context, const Event& late) {
  Message message = late.as<Message>();
  return (static_cast<T&>(entity).*Section)(context, message);
}

template <class T, class Message, auto Holds, auto Repair>
constexpr WarpRule warp_rule() {
  return {Message::type_id, run_warp_section<T, Message, Holds>, run_warp_section<T, Message, Repair>};
}

struct Speculation {
  unsigned long copied_bytes = 0;       // from the start of the struct; changes to the rest are logged
  unsigned long waiting_at_offset = 0;  // 0 if it never waits for a message
  unsigned long dead_states = 0;        // a bit for each value of 'waiting_at' whose state is seldom gone back to

  // Whether a wait that blocked may have been ended by a late message. These three are null if any may have.
  bool (*would_take)(Entity& entity, Context& context, const Event& late, int wait, bool has_state) = nullptr;
  bool (*would_prefer)(const Event& late, const Taking& taking) = nullptr;
  void (*buffer_late)(Entity& entity, Context& context, const Event& late) = nullptr;

  Table<const TypeId> probes{};
  Table<const WarpRule> warp_rules{};
};

template <class T>
constexpr Speculation describe_speculation(Table<const WarpRule> warp_rules) {
  Speculation facts{.copied_bytes = sizeof(T), .warp_rules = warp_rules};
  if constexpr (requires { T::copied_bytes(); }) facts.copied_bytes = T::copied_bytes();
  if constexpr (requires { &T::waiting_at; }) facts.waiting_at_offset = __builtin_offsetof(T, waiting_at);
  if constexpr (requires { T::dead_states; }) facts.dead_states = T::dead_states;
  if constexpr (requires { T::probes; }) facts.probes = T::probes;
  if constexpr (requires { &T::buffer_late; }) {
    facts.would_take = [](Entity& entity, Context& context, const Event& late, int wait, bool has_state) {
      return static_cast<T&>(entity).would_take(context, late, wait, has_state);
    };
    facts.would_prefer = T::would_prefer;
    facts.buffer_late = [](Entity& entity, Context& context, const Event& late) {
      static_cast<T&>(entity).buffer_late(context, late);
    };
  }
  return facts;
}

}  // namespace sim
