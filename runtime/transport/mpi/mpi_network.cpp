// The only file that sees MPI. An error in any call ends the job, which is MPI's default.
#include <mpi.h>

#include <algorithm>
#include <cstdlib>
#include <deque>
#include <map>

#include "runtime/transport/network.h"

namespace sim {
namespace {

// MPI counts in an int, so a long message goes in pieces. The last piece is always shorter than this.
constexpr std::size_t piece_size = std::size_t{16} << 20;

// MPI gives a reduction's function no argument of ours.
Network::Merge running_merge = nullptr;

// NOLINTNEXTLINE(readability-non-const-parameter): MPI fixes the signature
void apply_merge(void* other, void* into, int* count, MPI_Datatype* type) {
  int size = 0;
  MPI_Type_size(*type, &size);
  for (int index = 0; index < *count; ++index)
    running_merge(static_cast<char*>(into) + index * size, static_cast<char*>(other) + index * size);
}

bool is_done(MPI_Request& request) {
  int done = 0;
  MPI_Test(&request, &done, MPI_STATUS_IGNORE);
  return done != 0;
}

class MpiNetwork final : public Network {
 public:
  MpiNetwork() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    MPI_Op_create(apply_merge, 1, &merge_);
  }

  ~MpiNetwork() override {
    for (auto& [size, type] : blocks_) MPI_Type_free(&type);
    MPI_Op_free(&merge_);
    MPI_Finalize();
  }

  int rank() const override { return rank_; }
  int size() const override { return size_; }

  void sum_on_machine(std::span<int> counts) override {
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Allreduce(MPI_IN_PLACE, counts.data(), static_cast<int>(counts.size()), MPI_INT, MPI_SUM, machine);
    MPI_Comm_free(&machine);
  }

  // A synchronous send is done only once the receiver has matched it.
  unsigned long send(int rank, Channel channel, Bytes message) override {
    const std::size_t size = message.size();
    const char* const bytes = message.data();
    for (std::size_t offset = 0; offset <= size; offset += piece_size) {
      MPI_Issend(bytes + offset, static_cast<int>(std::min(piece_size, size - offset)), MPI_BYTE, rank,
                 static_cast<int>(channel), MPI_COMM_WORLD, &sending_.emplace_back().request);
    }
    sending_.back().message = std::move(message);
    return taken_ + sending_.size();
  }

  bool is_taken(unsigned long ticket) override {
    for (; taken_ < ticket && is_done(sending_.front().request); ++taken_) sending_.pop_front();
    return taken_ >= ticket;
  }

  bool receive(int& rank, Channel channel, Bytes& message) override {
    if (source_ == any_rank) {
      incoming_.clear();
      if (!take_piece(rank == any_rank ? MPI_ANY_SOURCE : rank, channel)) return false;
    }
    while (is_done(receiving_)) {
      if (is_last_piece_) {
        message.swap(incoming_);
        rank = source_;
        source_ = any_rank;
        return true;
      }
      if (!take_piece(source_, channel)) break;
    }
    return false;
  }

  bool is_receiving() const override { return source_ != any_rank; }

  void start_reduction(void* value, std::size_t size, Merge merge) override {
    const auto [block, is_new] = blocks_.try_emplace(size);
    if (is_new) {
      MPI_Type_contiguous(static_cast<int>(size), MPI_BYTE, &block->second);
      MPI_Type_commit(&block->second);
    }
    running_merge = merge;
    MPI_Iallreduce(MPI_IN_PLACE, value, 1, block->second, merge_, MPI_COMM_WORLD, &reducing_);
  }

  bool is_reduced() override { return is_done(reducing_); }

 private:
  struct Piece {
    MPI_Request request = MPI_REQUEST_NULL;
    Bytes message;  // held by its last piece
  };

  bool take_piece(int source, Channel channel) {
    int found = 0;
    MPI_Message piece = MPI_MESSAGE_NULL;
    MPI_Status status;
    MPI_Improbe(source, static_cast<int>(channel), MPI_COMM_WORLD, &found, &piece, &status);
    if (found == 0) return false;
    int count = 0;
    MPI_Get_count(&status, MPI_BYTE, &count);
    const auto size = static_cast<std::size_t>(count);
    incoming_.resize(incoming_.size() + size);
    MPI_Imrecv(incoming_.data() + (incoming_.size() - size), count, MPI_BYTE, &piece, &receiving_);
    source_ = status.MPI_SOURCE;
    is_last_piece_ = size < piece_size;
    return true;
  }

  int rank_ = 0;
  int size_ = 1;

  std::deque<Piece> sending_;
  unsigned long taken_ = 0;  // the pieces before those

  int source_ = any_rank;  // of the message that is coming in
  Bytes incoming_;
  bool is_last_piece_ = false;
  MPI_Request receiving_ = MPI_REQUEST_NULL;

  MPI_Op merge_ = MPI_OP_NULL;
  std::map<std::size_t, MPI_Datatype> blocks_;  // by size
  MPI_Request reducing_ = MPI_REQUEST_NULL;
};

}  // namespace

Network* simc_start_mpi() {
  int provided = MPI_THREAD_SINGLE;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  return provided >= MPI_THREAD_SERIALIZED ? new MpiNetwork : nullptr;
}

}  // namespace sim
