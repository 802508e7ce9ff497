// The yardstick's models on ns-3's scheduler, with the yardstick's command line.
#include <ns3/core-module.h>

#include "models.h"

namespace {

using ns3::Simulator;
using ns3::TimeStep;

// On these models it is faster than the heap and the map, which is the default.
void choose_scheduler() { Simulator::SetScheduler(ns3::ObjectFactory("ns3::PriorityQueueScheduler")); }

void hop(Phold* model, int node) {
  const int next = model->hop(node);
  Simulator::Schedule(TimeStep(model->delay(node)), hop, model, next);
}

void phold(int count, int population, double remote, double least, double duration) {
  choose_scheduler();
  Phold model(count, remote, least);
  // Until Run(), ns-3 keeps a record of every Time made, which is slow; so the first messages are sent by an event.
  Simulator::ScheduleNow([&] {
    for (int node = 0; node < count; node++) {
      for (int i = 0; i < population; i++) Simulator::Schedule(TimeStep(model.delay(node)), hop, &model, node);
    }
  });
  Simulator::Stop(TimeStep(to_ticks(duration)));
  Simulator::Run();
  model.report();
}

void depart(SingleServer* model) {
  model->depart(Simulator::Now().GetTimeStep());
  if (model->present() > 0) Simulator::Schedule(TimeStep(model->service()), depart, model);
}

void arrive(SingleServer* model) {
  model->arrive(Simulator::Now().GetTimeStep());
  if (model->expects_more()) Simulator::Schedule(TimeStep(model->gap()), arrive, model);
  if (model->present() == 1) Simulator::Schedule(TimeStep(model->service()), depart, model);
}

void mm1(long customers) {
  choose_scheduler();
  SingleServer model(customers);
  Simulator::Schedule(TimeStep(model.gap()), arrive, &model);
  Simulator::Run();
  model.report();
}

}  // namespace

int main(int argc, char** argv) { return run_chosen_model(argc, argv, phold, mm1); }
