// A checkpoint cannot know of a file that the model first writes later. So what a resumed run needs to know of each is
// noted beside the checkpoint: in FILE.appends its size, and in FILE.inputs the text that readers are to see.
#pragma once

#include <cstdint>
#include <set>
#include <string>

#include "runtime/io/output_files.h"

namespace sim {

class LaterChanges {
 public:
  LaterChanges(const std::string& checkpoint_path, std::uint64_t checksum);

  // Takes notes for the rest of the run, or until that checkpoint is replaced.
  void watch(OutputFiles& files) const;

  // For a new checkpoint. A model that reads files always has FILE.inputs, so that its loss can be noticed.
  void begin(bool reads_files) const;

  // Lets readers see the files as they were. 'saved' are those that the checkpoint itself has.
  void recall_inputs(std::set<std::string> saved);

  // Cuts the files back, and forgets that they were appended to.
  void undo_appends() const;

  // For a copy of the checkpoint.
  void copy_to(const std::string& checkpoint_path) const;

 private:
  void forget() const;
  void note(const std::string& path, bool appends) const;

  std::string checkpoint_path_;
  std::uint64_t checksum_;
  std::set<std::string> recalled_;
  bool lacks_inputs_ = false;
  std::set<std::string> saved_;
};

}  // namespace sim
