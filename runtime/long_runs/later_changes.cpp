#include "runtime/long_runs/later_changes.h"

#include <cerrno>
#include <filesystem>
#include <fstream>

#include "runtime/io/input_files.h"
#include "runtime/long_runs/checkpoint_file.h"
#include "runtime/transport/parcel.h"
#include "support/encoding.h"

namespace sim {
namespace {

constexpr const char* appends_ending = ".appends";
constexpr const char* inputs_ending = ".inputs";

// The folder of a checkpoint that is only being resumed need not be writable.
void add_note(const std::string& notes_path, const Parcel& note, const std::string& subject) {
  std::ofstream notes(notes_path, std::ios::binary | std::ios::app);
  if (notes.write(note.bytes.data(), std::ssize(note.bytes)).flush()) return sync_to_disk(notes_path);
  std::fprintf(stderr, "warning: cannot write '%s': %s; put '%s' back as it was before resuming again\n",
               notes_path.c_str(), std::generic_category().message(errno).c_str(), subject.c_str());
}

// Each note begins with the checksum of its checkpoint. Returns the size of the notes that are whole and of this one.
std::size_t read_notes(const std::string& notes_path, std::uint64_t checksum,
                       const std::function<void(Fields&)>& read) {
  std::string ignored;
  const std::string notes = read_bytes(notes_path, SIZE_MAX, ignored).value_or("");
  std::size_t size = 0;
  try {
    for (Fields fields(notes); fields.has_more() && fields.next<std::uint64_t>() == checksum;) {
      read(fields);
      size = notes.size() - fields.rest().size();
    }
  } catch (const Malformed&) {  // the run was killed before it had finished the note, so before it wrote the file
  }
  return size;
}

}  // namespace

LaterChanges::LaterChanges(const std::string& checkpoint_path, std::uint64_t checksum)
    : checkpoint_path_(checkpoint_path), checksum_(checksum) {}

void LaterChanges::begin(bool reads_files) const {
  forget();
  if (reads_files) std::ofstream(checkpoint_path_ + inputs_ending).flush();
}

void LaterChanges::watch(OutputFiles& files) const {
  files.before_first_write(resolved_path(checkpoint_path_),
                           [*this](const std::string& path, bool appends) { note(path, appends); });
}

void LaterChanges::note(const std::string& path, bool appends) const {
  std::error_code problem;
  if (!holds_its_own_bytes(path)) return;
  if (lacks_inputs_ && known_input_file(path) != nullptr && !saved_.contains(path)) {
    std::fprintf(stderr,
                 "warning: the model reads '%s' and then writes it, and there is no '%s%s' to say what it held; if the "
                 "saved run got that far, the results differ from an unbroken run's\n",
                 path.c_str(), checkpoint_path_.c_str(), inputs_ending);
  }
  if (const InputFile* file = keep_for_readers(path); file != nullptr && !recalled_.contains(path)) {
    Parcel parcel;
    parcel(checksum_);
    for (const std::string* text : {&path, &file->problem, &file->text}) parcel.write_text(*text);
    add_note(checkpoint_path_ + inputs_ending, parcel, path);
  }
  if (!appends) return;
  const std::uint64_t size = std::filesystem::file_size(path, problem);
  Parcel parcel;
  parcel(checksum_, problem ? 0 : size);
  parcel.write_text(path);
  add_note(checkpoint_path_ + appends_ending, parcel, path);
}

// These notes stay, since the files are not put back, and this run may end before it comes to them.
void LaterChanges::recall_inputs(std::set<std::string> saved) {
  const std::string notes_path = checkpoint_path_ + inputs_ending;
  saved_ = std::move(saved);
  lacks_inputs_ = !id_of_file(notes_path);
  const std::size_t size = read_notes(notes_path, checksum_, [this](Fields& fields) {
    const std::string path(fields.next_text());
    const InputFile file{std::string(fields.next_text()), std::string(fields.next_text())};
    if (recalled_.insert(path).second) pretend_to_have_kept(path, file);
  });
  std::error_code ignored;
  std::filesystem::resize_file(notes_path, size, ignored);  // so that further notes can be reached
}

void LaterChanges::undo_appends() const {
  std::error_code problem;
  read_notes(checkpoint_path_ + appends_ending, checksum_, [&](Fields& fields) {
    const auto size = fields.next<std::uint64_t>();
    const std::string path(fields.next_text());
    if (!names_stream(path) && std::filesystem::file_size(path, problem) > size && !problem)
      std::filesystem::resize_file(path, size, problem);
  });
  std::filesystem::remove(checkpoint_path_ + appends_ending, problem);
}

void LaterChanges::copy_to(const std::string& checkpoint_path) const {
  LaterChanges(checkpoint_path, checksum_).forget();
  std::error_code is_missing;
  for (const char* ending : {appends_ending, inputs_ending})
    std::filesystem::copy_file(checkpoint_path_ + ending, checkpoint_path + ending, is_missing);
}

void LaterChanges::forget() const {
  std::error_code ignored;
  for (const char* ending : {appends_ending, inputs_ending})
    std::filesystem::remove(checkpoint_path_ + ending, ignored);
}

}  // namespace sim
