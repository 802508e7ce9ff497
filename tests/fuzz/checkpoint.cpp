// Reads the input as a checkpoint: as it is, and with its checksum made right, so that the rest of the reader runs.
// The values of entities and messages are not looked at, since only the checksum guards those.
#include "runtime/long_runs/format.h"
#include "runtime/system/exit.h"
#include "support/digest.h"
#include "tests/fuzz/fuzz.h"

namespace fuzz {
namespace {

void read_checkpoint(std::string_view bytes) {
  try {
    const sim::Checkpoint read = sim::decode_checkpoint(bytes, "saved");
    if (read.version != sim::checkpoint_version) return;
    const sim::Bytes heading = sim::encode(read.heading);
    std::size_t size = sim::checkpoint_signature.size() + sizeof sim::checkpoint_version + 8 + heading.size() + 8;
    for (const std::string_view batch : read.batches) size += 8 + batch.size();
    require(size == bytes.size(), "all that is read would be written again");
  } catch (const sim::UsageError& refusal) {
    require(std::string_view(refusal.what()).starts_with("cannot resume from 'saved'"), "a refusal names the file");
  }
}

}  // namespace

void checkpoint(std::string_view input) {
  read_checkpoint(input);
  std::string mended(input.substr(0, input.size() - std::min<std::size_t>(input.size(), 8)));
  const std::uint64_t checksum = sim::digest_of(mended);
  read_checkpoint(mended.append(reinterpret_cast<const char*>(&checksum), sizeof checksum));
}

}  // namespace fuzz
