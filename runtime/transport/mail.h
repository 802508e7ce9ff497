// Events between workers: packed into a batch for each receiver, and unpacked into the receiver's own memory.
#pragma once

#include <cstring>
#include <vector>

#include "runtime/core/worker.h"
#include "runtime/placement/placement.h"
#include "runtime/transport/transport.h"

namespace sim {

// 'Sink' is a final Packer, so that its write() is inlined.
template <class Sink>
void pack_event(Sink& sink, const Event& event, const Worker& worker) {
  const ValueType& payload = worker.types().payload(event.type);
  sink.write(&event, sizeof(Event) + (payload.pack == nullptr ? payload.size : 0));
  if (payload.pack != nullptr) payload.pack(sink, event.payload());
}

// Makes the event in the worker's memory. Its header has been read.
inline Event* unpack_event(Unpacker& unpacker, const Event& header, Worker& worker) {
  const ValueType& payload = worker.types().payload(header.type);
  auto* event = new (worker.pool().allocate(sizeof(Event) + payload.size)) Event(header);
  unpack_value(payload, unpacker, event->payload());
  return event;
}

class Mail {
 public:
  // In an event's marks: only the header travels.
  static constexpr unsigned char header_only = 0x80;

  Mail(Worker& worker, Transport& transport, const Placement& placement);

  int worker_of(const Event& event) const { return placement_.worker_of(event.target); }

  // The caller keeps the event.
  void post(int worker, const Event& event) {
    Batch& batch = batch_for(worker);
    if ((event.marks & header_only) != 0) {
      batch.write(&event, sizeof(Event));
    } else {
      pack_event(batch, event, worker_);
    }
    ++posted_;
    earliest_posted_ = std::min(earliest_posted_, event.key());
  }

  // A protocol's own word to another worker. It arrives as a header, with the sender's index as its serial.
  void post_signal(int worker, TypeId kind, const EventKey& key);

  bool has_mail_for(int worker) const { return outgoing_[static_cast<std::size_t>(worker)].size != 0; }
  void flush();

  unsigned long posted() const { return posted_; }

  // The earliest key posted since the last restart.
  const EventKey& earliest_posted() const { return earliest_posted_; }
  void restart_earliest_posted() { earliest_posted_ = never; }

  // Gives each event that has arrived to 'receiver', which then owns it. One that is only a header is lent to
  // 'header_receiver'.
  template <class Receiver, class HeaderReceiver>
  void collect(Receiver&& receiver, HeaderReceiver&& header_receiver) {
    if (!transport_.receive(incoming_)) return;
    const char* const end = incoming_.data() + incoming_.size();
    for (Unpacker unpacker(incoming_.data()); unpacker.position() != end;) {
      Event header;
      unpacker(header);
      if ((header.marks & header_only) != 0) {
        header_receiver(header);
      } else {
        receiver(unpack_event(unpacker, header, worker_));
      }
    }
  }

 private:
  struct Batch final : Packer {
    void write(const void* from, unsigned long count) override {
      if (size + count > bytes.size()) bytes.resize(2 * (size + count));
      std::memcpy(bytes.data() + size, from, count);
      size += count;
    }

    std::vector<char> bytes;
    std::size_t size = 0;
  };

  Batch& batch_for(int worker) {
    if (!has_mail_for(worker)) addressees_.push_back(worker);
    return outgoing_[static_cast<std::size_t>(worker)];
  }

  Worker& worker_;
  Transport& transport_;
  const Placement& placement_;
  std::vector<Batch> outgoing_;
  std::vector<int> addressees_;
  std::vector<char> incoming_;
  EventKey earliest_posted_ = never;
  unsigned long posted_ = 0;
};

}  // namespace sim
