// call_centre.sim by hand: a binary heap, in which a deadline that was withdrawn stays until its time.
//   call_centre_baseline CALLS AGENTS LOAD TALK PATIENCE
#include <algorithm>
#include <deque>
#include <queue>
#include <vector>

#include "hand_written.h"

namespace {

class CallCentre {
 public:
  CallCentre(long agents, double talk) : agents_(agents), talk_(talk) {}

  void run(long calls, double gap, double patience) {
    events_.push({random_.exponential(gap), arrival});
    while (!events_.empty()) {
      const Event event = events_.top();
      events_.pop();
      if (event.what >= 0 && event.what < first_ticket_) continue;
      move_clock(event.time);
      if (event.what == arrival) {
        if (--calls > 0) events_.push({now_ + random_.exponential(gap), arrival});
        arrive(patience);
      } else if (event.what == departure) {
        depart();
      } else {
        line_[static_cast<std::size_t>(event.what - first_ticket_)].has_hung_up = true;
        --waiting_;
      }
    }
    std::printf("utilisation = %g\nqueue mean = %g\nserved = %ld\nwait mean = %g\nwait max = %g\n",
                busy_area_ / now_ / static_cast<double>(agents_), queue_area_ / now_, served_,
                waited_ / static_cast<double>(served_), longest_);
  }

 private:
  static constexpr long arrival = -1;
  static constexpr long departure = -2;

  struct Event {
    double time;
    long what;  // for a deadline, the caller's ticket
    bool operator<(const Event& other) const { return time > other.time; }
  };

  struct Caller {
    double came;
    bool has_hung_up;
  };

  void move_clock(double time) {
    busy_area_ += static_cast<double>(busy_) * (time - now_);
    queue_area_ += static_cast<double>(waiting_) * (time - now_);
    now_ = time;
  }

  void arrive(double patience) {
    if (busy_ < agents_) return answer(now_);
    events_.push({now_ + random_.exponential(patience), first_ticket_ + static_cast<long>(line_.size())});
    line_.push_back({now_, false});
    ++waiting_;
  }

  void depart() {
    for (--busy_; !line_.empty() && busy_ < agents_; line_.pop_front(), ++first_ticket_) {
      if (line_.front().has_hung_up) continue;
      --waiting_;
      answer(line_.front().came);
    }
  }

  void answer(double came) {
    ++busy_;
    ++served_;
    waited_ += now_ - came;
    longest_ = std::max(longest_, now_ - came);
    events_.push({now_ + random_.exponential(talk_), departure});
  }

  long agents_;
  double talk_;
  Random random_{1};
  std::priority_queue<Event> events_;
  std::deque<Caller> line_;
  long first_ticket_ = 0;
  long busy_ = 0;
  long waiting_ = 0;
  long served_ = 0;
  double now_ = 0;
  double busy_area_ = 0;
  double queue_area_ = 0;
  double waited_ = 0;
  double longest_ = 0;
};

}  // namespace

int main(int argc, char** argv) {
  if (argc != 6) return 2;
  const long agents = std::atol(argv[2]);
  const double talk = std::atof(argv[4]);
  const double gap = talk / (std::atof(argv[3]) * static_cast<double>(agents));
  CallCentre(agents, talk).run(std::atol(argv[1]), gap, std::atof(argv[5]));
}
