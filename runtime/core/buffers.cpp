// What a buffer does by the description of its messages, so that a model need not compile it for each type.
#include <algorithm>

#include "runtime/core/worker.h"
#include "runtime/model/buffer.h"

namespace sim {

bool BufferList::take_for_now(Context& context, BufferLink* link, TypeId type, unsigned short wait,
                              unsigned short branch) {
  EventWatcher* watcher = Worker::current().instruments().events;
  if (watcher != nullptr && wait != 0) watcher->see_take(*this, link, type, wait, branch);
  if (context.buffer_log_ == nullptr) return false;
  context.buffer_log_->push_back({this, link, type, false, wait, branch});
  unlink(link);
  return true;
}

void BufferList::pack_links(Packer& packer, TypeId type) const {
  const ValueType& message = Worker::current().types().payload(type);
  packer(size_);
  for (const BufferLink* link = first_; link != nullptr; link = link->next) {
    packer(link->arrival);
    pack_value(message, packer, link + 1);
  }
}

// The messages keep the numbers that another worker gave them.
void BufferList::unpack_links(Unpacker& unpacker, Context& context, TypeId type) {
  const ValueType& message = Worker::current().types().payload(type);
  long size = 0;
  for (unpacker(size); size > 0; --size) {
    auto* link = new (context.pool_.allocate(sizeof(BufferLink) + message.size)) BufferLink;
    link_last(context, link);
    unpacker(link->arrival);
    context.tally_.arrivals = std::max(context.tally_.arrivals, link->arrival);
    unpack_value(message, unpacker, link + 1);
  }
}

void BufferList::release_links(Context& context, TypeId type) {
  const ValueType& message = Worker::current().types().payload(type);
  while (BufferLink* link = first_) {
    unlink(link);
    release_link(message, link, context.pool_);
  }
}

}  // namespace sim
