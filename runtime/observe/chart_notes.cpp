#include "runtime/observe/chart_notes.h"

#include "runtime/observe/notes.h"

namespace sim {

void ChartNotes::add_step(double changed, double duration, double mean, double squares, double level, double new_mean,
                          double new_squares) {
  const Context& context = worker_.context();
  write(pack_note(StepNote{
      context.self().id, duration == 0, {changed, mean, squares}, {context.now(), new_mean, new_squares}, level}));
}

void ChartNotes::add_level(const String& title, double changed, double duration, double mean, double squares,
                           double level) {
  const Context& context = worker_.context();
  const StepNote step{context.self().id, duration == 0, {changed, mean, squares}, {context.now()}, level};
  write(pack_note(LevelNote{step}, title));
}

void ChartNotes::add_bin(const String& title, double from, double to, long count) {
  write(pack_note(BinNote{from, to, count}, title));
}

}  // namespace sim
