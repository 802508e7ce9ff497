// Time Warp. Each worker runs its earliest event without asking. A straggler rolls its cluster back, anti-messages
// chase what the undone events had sent, and global virtual time commits what can no longer be undone.
//
// An event that fails, runs very long, or does what cannot be undone is abandoned. Its worker then waits until the
// cluster's state changes or the event is certain, so a fault that only speculation caused is never seen.
#include <unordered_set>

#include "runtime/protocols/gvt.h"
#include "runtime/protocols/history.h"
#include "runtime/protocols/protocols.h"
#include "runtime/protocols/throttle.h"
#include "runtime/transport/thread_transport.h"

namespace sim {
namespace {

// In polls: how long a speculative event may run before it is taken for an endless loop.
constexpr unsigned long least_patience = 8;

// A wrong message can go round a cycle for ever with its anti-message one hop behind. After this many rounds in which
// nothing is committed, workers run only what is certain, so that the anti-message catches up.
constexpr int most_barren_rounds = 8;

class TimeWarp final : History::Canceller {
 public:
  TimeWarp(Worker& worker, Transport& transport)
      : worker_(worker),
        transport_(transport),
        mail_(worker, transport),
        history_(worker, *this),
        gvt_(transport, mail_),
        serial_(static_cast<unsigned>(worker.index())),
        serial_step_(static_cast<unsigned>(worker.simulation().worker_count())) {}

  void run() {
    worker_.hold_output();
    worker_.set_undoable(true);
    worker_.on_poll([this] {
      if (++polls_ > patience_) worker_.require_certainty();
    });
    while (true) {
      collect_mail();
      const bool idle = !run_burst();
      mail_.flush();
      const bool wanted = idle || processed_ - processed_at_gvt_ >= throttle_.allowance() / 2;
      if (const std::optional<Summary> all = gvt_.advance(wanted, [this] { return report(); })) {
        if (!take_gvt(*all)) break;
      } else if (idle && !has_news_) {
        transport_.wait(Transport::Until::either);
      }
    }
    worker_.set_last_activity(history_.last_activity());
    worker_.counters() = {{"rolled_back", static_cast<double>(history_.rolled_back())},
                          {"rollbacks", static_cast<double>(history_.rollbacks())},
                          {"anti_messages", static_cast<double>(anti_messages_)},
                          {"remote_events", static_cast<double>(mail_.posted() - anti_messages_)},
                          {"rounds", static_cast<double>(rounds_)}};
  }

 private:
  struct Blocked {
    EventKey key = never;
    unsigned version = 0;
  };

  struct AntiMessageHash {
    std::size_t operator()(const Event& event) const noexcept { return event.serial; }
  };
  struct SameAntiMessage {
    bool operator()(const Event& a, const Event& b) const { return a.serial == b.serial && a.key() == b.key(); }
  };

  // Returns whether any event ran.
  bool run_burst() {
    has_news_ = false;
    const unsigned long before = processed_;
    for (std::size_t left = throttle_.burst(); left > 0; --left) {
      Event* event = first_pending();
      if (event == nullptr || worker_.end() < event->key() || worker_.error()) break;
      History::Timeline& timeline = history_.timeline_of(event->target);
      const bool certain = event->key() == certain_;
      if (!certain && !may_speculate(*event, timeline)) break;
      worker_.events().pop();
      history_.roll_back_after(timeline, event->key());
      annihilate_cancelled();
      process(event, timeline, certain);
      annihilate_cancelled();
    }
    return processed_ != before;
  }

  bool may_speculate(const Event& event, const History::Timeline& timeline) const {
    if (barren_rounds_ > most_barren_rounds) return false;
    if (event.key() == blocked_.key && timeline.version == blocked_.version) return false;
    // An event behind the front may be what holds GVT back, so it gets some more room.
    return history_.size() < (event.time < front_ ? 2 : 1) * throttle_.allowance();
  }

  Event* first_pending() {
    while (Event* event = worker_.events().first()) {
      if (!is_annihilated(*event)) return event;
      worker_.events().pop();
      worker_.release(event);
    }
    return nullptr;
  }

  // Uses up the anti-message, if that is the reason.
  bool is_annihilated(const Event& event) {
    if ((event.marks & mark_annihilated) != 0) return true;
    return !waiting_anti_messages_.empty() && (event.marks & mark_from_afar) != 0 &&
           waiting_anti_messages_.erase(event) != 0;
  }

  void process(Event* event, const History::Timeline& timeline, bool certain) {
    ++processed_;
    polls_ = 0;
    try {
      history_.execute(event, !certain);
    } catch (const Abandoned&) {
      if (polls_ > patience_) patience_ = std::max(patience_ / 2, least_patience);
      history_.abandon();
      blocked_ = {event->key(), timeline.version};
      return;
    } catch (const ModelError&) {
      worker_.record_error();
    }
    // A model whose events really are long should not have each of them wait its turn.
    if (certain) patience_ = std::max(patience_, 4 * polls_);
    front_ = std::max(front_, event->time);

    local_.clear();
    remote_.clear();
    worker_.take_scheduled([this](Event* scheduled) { route(scheduled); });
    history_.keep(local_, remote_);
  }

  void route(Event* event) {
    const int destination = mail_.worker_of(*event);
    if (destination == worker_.index()) {
      worker_.events().push(event);
      local_.push_back(event);
    } else {
      event->marks = mark_from_afar;
      event->serial = serial_ += serial_step_;
      mail_.post(destination, *event);
      remote_.push_back(event);
    }
  }

  void cancel_local(Event* event) override { cancelled_.push_back(event); }

  void cancel_remote(Event* event) override {
    ++anti_messages_;
    event->marks |= Mail::header_only;
    mail_.post(mail_.worker_of(*event), *event);
    worker_.release(event);
  }

  // A list rather than recursion, since a cascade may be long.
  void annihilate_cancelled() {
    while (!cancelled_.empty()) {
      Event* event = cancelled_.back();
      cancelled_.pop_back();
      if ((event->marks & mark_processed) != 0) history_.roll_back_through(event);
      event->marks |= mark_annihilated;
    }
  }

  void collect_mail() {
    const auto take_event = [this](Event* event) {
      worker_.events().push(event);
      has_news_ = true;
    };
    // It always follows its event, so if that has not been processed it is pending.
    const auto take_anti_message = [this](const Event& anti_message) {
      if (Event* event = history_.find_processed(anti_message)) {
        cancel_local(event);
        annihilate_cancelled();
      } else {
        waiting_anti_messages_.insert(anti_message);
      }
      has_news_ = true;
    };
    mail_.collect(take_event, take_anti_message);
  }

  Summary report() {
    collect_mail();
    const Event* first = first_pending();
    return {.first = first != nullptr ? first->key() : never,
            .end = worker_.end(),
            .committed = std::exchange(committed_, 0),
            .has_output = worker_.has_held_output()};
  }

  // Returns whether the run goes on.
  bool take_gvt(const Summary& all) {
    ++rounds_;
    const EventKey gvt = Gvt::value(all);
    certain_ = Gvt::first_is_certain(all) ? all.first : never;
    worker_.lower_end(all.end);
    if (all.end < gvt) {
      // Wrap-up must see nothing of what ran past the end.
      history_.roll_back_all_after(all.end);
      annihilate_cancelled();
    }
    const std::size_t uncommitted = history_.size();
    history_.commit_before(gvt);
    committed_ += uncommitted - history_.size();
    barren_rounds_ = all.committed == 0 ? barren_rounds_ + 1 : 0;
    if (all.has_output) worker_.release_output_before(gvt);
    // With no history left on its timeline, nothing can bring a withdrawn timeout or message back.
    worker_.sweep_if_due([&](Event* event) {
      return is_annihilated(*event) || (history_.timeline_of(event->target).length == 0 && is_past_recall(event));
    });
    throttle_.adapt(processed_, history_.rolled_back());
    processed_at_gvt_ = processed_;
    return gvt <= all.end;
  }

  // The sender's record must be gone too, since it points to the event.
  bool is_past_recall(Event* event) { return event->kind == EventKind::timeout && worker_.is_withdrawn(event); }

  Worker& worker_;
  Transport& transport_;
  Mail mail_;
  History history_;
  Gvt gvt_;
  Throttle throttle_;

  EventKey certain_ = never;  // the event at GVT, if nothing can undo it
  Blocked blocked_;
  double front_ = 0;       // the latest time reached
  bool has_news_ = false;  // mail has come since the last burst
  unsigned long polls_ = 0;
  unsigned long patience_ = least_patience;
  unsigned serial_;  // tells apart the events that reruns send under one key
  unsigned serial_step_;

  std::vector<Event*> local_;
  std::vector<Event*> remote_;
  std::vector<Event*> cancelled_;
  std::pmr::unsynchronized_pool_resource anti_message_memory_;
  std::pmr::unordered_set<Event, AntiMessageHash, SameAntiMessage> waiting_anti_messages_{&anti_message_memory_};

  unsigned long committed_ = 0;  // since the last report
  int barren_rounds_ = 0;
  unsigned long processed_ = 0;
  unsigned long processed_at_gvt_ = 0;
  unsigned long anti_messages_ = 0;
  unsigned long rounds_ = 0;
};

}  // namespace

void run_time_warp(Simulation& simulation) {
  run_workers(simulation, [](Worker& worker, Transport& transport) { TimeWarp(worker, transport).run(); });
}

}  // namespace sim
