#include "runtime/long_runs/checkpoint_file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "runtime/io/partial_files.h"
#include "runtime/system/exit.h"

namespace sim {
namespace {

std::string system_reason() { return std::generic_category().message(errno); }

// What a link points to is replaced, and the link stays.
std::filesystem::path target_of(const std::string& path) {
  std::error_code problem;
  const std::filesystem::path target = std::filesystem::weakly_canonical(path, problem);
  return problem ? std::filesystem::path(path) : target;
}

}  // namespace

void check_checkpoint_path(const std::string& path) {
  const std::string refusal = "cannot write a checkpoint to '" + path + "': ";
  std::error_code ignored;
  if (std::filesystem::exists(path, ignored)) {
    if (!std::filesystem::is_regular_file(path, ignored)) throw UsageError(refusal + "it is not an ordinary file");
    std::string start(checkpoint_signature);
    std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
    if (start != checkpoint_signature) throw UsageError(refusal + "that file exists, and is not a checkpoint");
  }
  const std::string working_name = partial_name(target_of(path));
  if (!std::ofstream(working_name)) throw UsageError(refusal + system_reason());
  std::filesystem::remove(working_name, ignored);
}

CheckpointWriter::CheckpointWriter(const std::string& path, std::uint32_t version)
    : path_(path), target_(target_of(path)), file_(std::fopen(partial_name(target_).c_str(), "wb")) {
  require(file_ != nullptr);
  write(checkpoint_signature.data(), checkpoint_signature.size());
  write(&version, sizeof version);
}

void CheckpointWriter::add(std::span<const char> block) {
  const std::uint64_t size = block.size();
  write(&size, sizeof size);
  write(block.data(), block.size());
}

std::uint64_t CheckpointWriter::replace_old() {
  const std::uint64_t checksum = digest_.value();
  write(&checksum, sizeof checksum);
  require(std::fflush(file_) == 0 && fsync(fileno(file_)) == 0 && std::fclose(file_) == 0);
  require(std::rename(partial_name(target_).c_str(), target_.c_str()) == 0);
  sync_to_disk(target_.has_parent_path() ? target_.parent_path() : ".");
  return checksum;
}

void CheckpointWriter::write(const void* bytes, std::size_t size) {
  digest_.add({static_cast<const char*>(bytes), size});
  require(std::fwrite(bytes, 1, size, file_) == size);
}

void CheckpointWriter::require(bool has_worked) const {
  if (has_worked) return;
  const std::string reason = system_reason();
  std::remove(partial_name(target_).c_str());
  fatal("cannot write the checkpoint '" + path_ + "': " + reason + "; any earlier one is still there");
}

MappedCheckpoint::Mapping::Mapping(const std::string& path) {
  std::error_code problem;
  if (std::filesystem::is_other(path, problem)) refuse_checkpoint(path, "it is not an ordinary file");
  size = std::filesystem::file_size(path, problem);
  if (problem) refuse_checkpoint(path, problem.message());
  if (size == 0) refuse_checkpoint(path, "it is empty");
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) refuse_checkpoint(path, system_reason());
  size = static_cast<std::size_t>(lseek(file, 0, SEEK_END));  // a run may have replaced it meanwhile
  start = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file, 0);
  const std::string reason = system_reason();
  close(file);
  if (start == MAP_FAILED) refuse_checkpoint(path, reason);  // NOLINT(performance-no-int-to-ptr)
}

MappedCheckpoint::Mapping::~Mapping() { munmap(start, size); }

MappedCheckpoint::MappedCheckpoint(const std::string& path)
    : mapping_(path), checkpoint_(decode_checkpoint({static_cast<const char*>(mapping_.start), mapping_.size}, path)) {}

void MappedCheckpoint::copy_to(const std::string& path) const {
  CheckpointWriter writer(path, checkpoint_.version);
  Fields blocks({static_cast<const char*>(mapping_.start), mapping_.size - sizeof checkpoint_.checksum});
  blocks.next<std::array<char, checkpoint_signature.size() + sizeof checkpoint_version>>();
  while (blocks.has_more()) writer.add(blocks.next_text());
  writer.replace_old();
}

void sync_to_disk(const std::filesystem::path& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return;
  fsync(file);
  close(file);
}

}  // namespace sim
