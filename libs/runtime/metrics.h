#pragma once

#include <map>
#include <string>

namespace prometheus {
class Counter;
class Gauge;
}  // namespace prometheus

namespace pentone::runtime {

using Labels = std::map<std::string, std::string>;

// Handles to the process's Prometheus metrics, safe on any thread. Two with the same name and
// labels are the same metric. Making one costs a look-up, so hot paths keep theirs.
class Counter {
 public:
  Counter(const std::string& name, const std::string& help, const Labels& labels = {});
  void Add(double amount = 1) const;

 private:
  prometheus::Counter* counter_;
};

class Gauge {
 public:
  Gauge(const std::string& name, const std::string& help, const Labels& labels = {});
  void Set(double value) const;

 private:
  prometheus::Gauge* gauge_;
};

// All of them, in Prometheus's text format.
std::string MetricsText();

}  // namespace pentone::runtime
