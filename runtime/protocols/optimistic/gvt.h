// Global virtual time: the key below which nothing can be undone. Workers go on with their events while it is found.
//
// It takes two rounds. The first is a cut: once it is complete, all that was sent before it can be received. In the
// second, each worker reports its first pending event, and the earliest of what it has sent since the cut.
#pragma once

#include <optional>

#include "runtime/transport/mail.h"

namespace sim {

class Gvt {
 public:
  Gvt(Transport& transport, Mail& mail) : transport_(transport), mail_(mail) {}

  // Takes the next step, if it can be taken now. 'report' must collect the mail and then describe the worker.
  // Returns the result when there is a new one.
  template <class Report>
  std::optional<Summary> advance(bool wanted, Report&& report) {
    if (stage_ == Stage::resting && (wanted || transport_.round_is_wanted())) {
      mail_.flush();
      mail_.restart_earliest_posted();
      transport_.join_round({});
      stage_ = Stage::cutting;
    }
    if (stage_ == Stage::cutting && transport_.round_result()) {
      Summary own = report();
      own.effect = mail_.earliest_posted();
      transport_.join_round(own);
      stage_ = Stage::reporting;
    }
    if (stage_ != Stage::reporting) return std::nullopt;
    std::optional<Summary> all = transport_.round_result();
    if (all) stage_ = Stage::resting;
    return all;
  }

 private:
  enum class Stage { resting, cutting, reporting };

  Transport& transport_;
  Mail& mail_;
  Stage stage_ = Stage::resting;
};

}  // namespace sim
