#include "runtime/io/record_spool.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <system_error>

#include "runtime/io/output_files.h"
#include "runtime/system/exit.h"

namespace sim {
namespace {

// Blocks follow it, each after its size and its digest.
constexpr std::string_view spool_signature = "simc record notes\n";

// Shorter if the file is.
std::string_view read_at(int file, std::uint64_t from, std::size_t size, std::string& buffer) {
  buffer.resize(size);
  std::size_t done = 0;
  while (done < size) {
    const ssize_t count = pread(file, buffer.data() + done, size - done, static_cast<off_t>(from + done));
    if (count == 0 || (count < 0 && errno != EINTR)) break;
    done += static_cast<std::size_t>(std::max<ssize_t>(count, 0));
  }
  return {buffer.data(), done};
}

void read_saved(const SavedSpool& saved, const std::function<void(std::string_view)>& take) {
  constexpr std::uint64_t step = 1 << 20;
  const int file = open(saved.path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (file < 0) return;
  std::string buffer;
  for (std::uint64_t from = 0; from < saved.mark.size; from += step) {
    const std::string_view bytes = read_at(file, from, std::min(step, saved.mark.size - from), buffer);
    if (bytes.empty()) break;
    take(bytes);
  }
  close(file);
}

void read_blocks(int file, const std::string& path, const NoteTaker& take) {
  const auto size = static_cast<std::uint64_t>(lseek(file, 0, SEEK_END));
  std::string buffer;
  for (std::uint64_t from = spool_signature.size(); from < size;) {
    SpoolMark block;
    const std::string_view heading = read_at(file, from, sizeof block, buffer);
    std::memcpy(static_cast<void*>(&block), heading.data(), heading.size());
    const std::string_view notes = read_at(file, from + sizeof block, std::min(block.size, size - from), buffer);
    if (digest_of(notes) != block.digest) fatal("cannot make the records: '" + path + "' is damaged");
    take(notes);
    from += sizeof block + block.size;
  }
}

}  // namespace

bool SavedSpool::is_intact() const {
  Digest digest;
  read_saved(*this, [&](std::string_view bytes) { digest.add(bytes); });
  return mark.size != 0 && digest.value() == mark.digest;
}

RecordSpool::RecordSpool(const std::string& path, const std::optional<SavedSpool>& saved)
    : path_(path), file_(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)), is_paused_(saved.has_value()) {
  const auto refuse = [&](const std::string& reason) {
    if (file_ >= 0) close(file_);
    throw UsageError("cannot keep the records in '" + path + "': " + reason);
  };
  if (file_ < 0) refuse(std::generic_category().message(errno));
  if (flock(file_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) refuse("another run is using it");
  std::string buffer;
  if (!spool_signature.starts_with(read_at(file_, 0, spool_signature.size(), buffer)))
    refuse("simc did not write that file; move it away");
  saved ? take_over(*saved) : write(spool_signature);
  if (ftruncate(file_, static_cast<off_t>(size_)) != 0) fail_to_write(path_);
}

RecordSpool::~RecordSpool() { close(file_); }

void RecordSpool::take_over(const SavedSpool& saved) {
  if (id_of_file(saved.path) != id_of_descriptor(file_)) {
    read_saved(saved, [this](std::string_view bytes) { write(bytes); });
  } else {
    read_saved(saved, [this](std::string_view bytes) { digest_.add(bytes); });
    size_ = saved.mark.size;
  }
  if (digest_.value() != saved.mark.digest) fatal("'" + saved.path + "' has changed while it was being read");
}

void RecordSpool::drop_name() { unlink(path_.c_str()); }

// Inlined where the bytes are a short constant, it draws a false warning from GCC 12.
[[gnu::noinline]] void RecordSpool::write(std::string_view bytes) {
  digest_.add(bytes);
  while (!bytes.empty()) {
    const ssize_t count = pwrite(file_, bytes.data(), bytes.size(), static_cast<off_t>(size_));
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) fail_to_write(path_);
    size_ += static_cast<std::uint64_t>(count);
    bytes.remove_prefix(static_cast<std::size_t>(count));
  }
}

void RecordSpool::write_block() {
  if (block_.empty()) return;
  const SpoolMark heading{block_.size(), digest_of(block_)};
  write(block_.insert(0, reinterpret_cast<const char*>(&heading), sizeof heading));
  block_.clear();
}

SpoolMark RecordSpool::mark() {
  write_block();
  fdatasync(file_);
  return {size_, digest_.value()};
}

void RecordSpool::read(const NoteTaker& take) {
  write_block();
  read_blocks(file_, path_, take);
}

void RecordSpool::read(const std::string& path, const NoteTaker& take) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) fatal("cannot read '" + path + "': " + std::generic_category().message(errno));
  read_blocks(file, path, take);
  close(file);
}

}  // namespace sim
