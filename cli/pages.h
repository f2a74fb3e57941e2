#pragma once

#include <vector>

#include "connection.h"

namespace pentone::cli {

// The items of every page of one of the call-manager's lists.
template <class Response, class Item, class Request>
absl::StatusOr<std::vector<Item>> ListAll(
    Connection& connection, Request request,
    const google::protobuf::RepeatedPtrField<Item>& (Response::*items)() const) {
  std::vector<Item> all;
  request.set_page_size(1000);
  do {
    const absl::StatusOr<Response> page = connection.manager().Await<Response>(request);
    if (!page.ok()) return page.status();
    all.insert(all.end(), (*page.*items)().begin(), (*page.*items)().end());
    request.set_page_token(page->next_page_token());
  } while (!request.page_token().empty());
  return all;
}

}  // namespace pentone::cli
