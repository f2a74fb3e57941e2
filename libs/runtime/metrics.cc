#include "runtime/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>

namespace pentone::runtime {
namespace {

const std::shared_ptr<prometheus::Registry>& Registry() {
  static const auto* registry = new auto(std::make_shared<prometheus::Registry>());
  return *registry;
}

}  // namespace

Counter::Counter(const std::string& name, const std::string& help, const Labels& labels)
    : counter_(
          &prometheus::BuildCounter().Name(name).Help(help).Register(*Registry()).Add(labels)) {}

void Counter::Add(double amount) const { counter_->Increment(amount); }

Gauge::Gauge(const std::string& name, const std::string& help, const Labels& labels)
    : gauge_(&prometheus::BuildGauge().Name(name).Help(help).Register(*Registry()).Add(labels)) {}

void Gauge::Set(double value) const { gauge_->Set(value); }

std::string MetricsText() { return prometheus::TextSerializer().Serialize(Registry()->Collect()); }

}  // namespace pentone::runtime
