#pragma once

#include "database.h"
#include "watches.h"

namespace pentone::store {

// Deletes the events that are older than the site's `journal.max_age`, a few at a time.
class Retention {
 public:
  Retention(runtime::EventLoop& loop, Database& database, const Watches& watches);

 private:
  void Look();

  runtime::EventLoop& loop_;
  Database& database_;
  const Watches& watches_;
  runtime::Timer next_;
};

}  // namespace pentone::store
