// One rank's traffic with the others during the run. It has no thread of its own: whichever worker comes by moves it.
//
// A rank joins a round's reduction only when all that it sent before has been matched by its receivers. So when the
// reduction ends, no such batch is still on its way, and nobody has had to count messages.
#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <vector>

#include "runtime/core/counters.h"
#include "runtime/io/input_files.h"
#include "runtime/transport/mailbox.h"
#include "runtime/transport/news.h"
#include "runtime/transport/output_relay.h"
#include "runtime/transport/ranks.h"
#include "runtime/transport/transport.h"

namespace sim {

class RankExchange {
 public:
  RankExchange(Ranks& ranks, int threads, Output& output);

  Mailbox& mailbox(int thread) { return mailboxes_[static_cast<std::size_t>(thread)]; }

  // Each batch in the message follows the number of the thread that it is for.
  void send_batches(int rank, Bytes message);

  // Once for each thread.
  void join_round(const Summary& summary);
  unsigned long rounds_complete() const { return rounds_complete_.load(std::memory_order_acquire); }

  // Of the last complete round. It stays until every thread has joined the next.
  const Summary& round_result() const { return result_; }

  void tell(const News& news);

  // Brings 'news' up to date, unless 'edition' shows that it is.
  void update(News& news, unsigned long& edition);

  void relay_output(const std::vector<OutputRecord>& records);

  // Waits for rank 0's copy. One thread at a time.
  InputFile fetch_file(const std::string& path);

  // Does nothing if another thread is at it.
  void poll();

  // After the last round. Leaves no message on its way.
  void finish();

  Counters counters() const;

 private:
  // The last byte of a message.
  enum class Kind : char { batches, news, output, file_request, file };
  enum class Stage { gathering, delivering, reducing };

  void send(int rank, Kind kind, Bytes message);
  void receive_all();
  void take(int source, Kind kind);
  void learn(const News& news, int source);
  void add_output(int source, Bytes part);
  void advance_round();

  Ranks& ranks_;
  Network& network_;
  Output& output_;
  std::vector<Mailbox> mailboxes_;

  // These two let workers look without the lock. The first publishes 'result_'.
  alignas(cache_line) std::atomic<unsigned long> rounds_complete_ = 0;
  std::atomic<unsigned long> news_edition_ = 0;
  Summary result_;

  alignas(cache_line) std::mutex lock_;  // guards the network, and all below
  Bytes incoming_;
  unsigned long last_ticket_ = 0;

  Stage stage_ = Stage::gathering;
  std::size_t joined_ = 0;
  Summary summary_;
  unsigned long round_ticket_ = 0;

  NewsSpreader news_;
  bool is_finishing_ = false;
  OutputRelay relay_;
  std::optional<InputFile> fetched_;
  unsigned long messages_ = 0;
  unsigned long bytes_ = 0;
};

}  // namespace sim
