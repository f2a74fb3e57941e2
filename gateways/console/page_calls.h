#pragma once

#include <functional>
#include <memory>
#include <string>

#include "directory.h"
#include "page.pb.h"
#include "peers.h"
#include "runtime/workers.h"

namespace pentone::console {

// The threads for a page's slow work, and the directory that they search.
struct BackOffice {
  explicit BackOffice(runtime::EventLoop& loop)
      : searches(loop, 1, 1000), answers(loop, 1, 1000), sites(loop, 1, 16) {}

  // Read and replaced on the thread of `searches`, so that no search overtakes a change.
  std::shared_ptr<const Directory> searched = std::make_shared<Directory>();
  // The same, for the loop.
  std::shared_ptr<const Directory> directory = searched;
  runtime::Workers searches;
  // Apart, so that neither a long answer nor an admin's large site holds up the directory.
  runtime::Workers answers;
  runtime::Workers sites;
};

// Carries out a page's unary calls: any method of the API that the user's role may call, and those
// of wire::Console. Destroying it drops the answers that are due.
class PageCalls {
 public:
  // Where the page sits. Both are empty until it has a desk.
  struct Seat {
    std::string desk;
    // The zone whose call-manager serves the desk.
    std::string zone;
  };
  using Answered = std::function<void(wire::ToPage::Answer)>;

  PageCalls(const runtime::Caller& caller, Peers& peers, BackOffice& office, Answered answered)
      : caller_(caller), peers_(peers), office_(office), answered_(std::move(answered)) {}

  void Start(const wire::FromPage::Call& call, const Seat& seat);

 private:
  using Message = google::protobuf::Message;
  // Takes the response as JSON.
  using Done = std::function<void(const absl::StatusOr<std::string>&)>;

  absl::Status Dispatch(const wire::FromPage::Call& call, const Seat& seat, const Done& done);
  absl::StatusOr<runtime::Peer*> ServerOf(const std::string& service, const std::string& zone,
                                          const Seat& seat);
  // Runs `work` on a worker, and `done` with its result.
  static void Offload(runtime::Workers& workers, std::function<std::string()> work,
                      const Done& done);
  void WithSite(int64_t revision, bool with_subscribers, const Done& done,
                const std::function<void(std::shared_ptr<const v1::GetSiteResponse>)>& next);

  void Answer(const wire::FindSubscribersRequest& request, const Done& done);
  void Answer(const wire::ReadSiteTextRequest& request, const Done& done);
  void Answer(const wire::CheckSiteTextRequest& request, const Done& done);
  void Answer(const wire::ApplySiteTextRequest& request, const Done& done);
  void Answer(const wire::CompareRevisionRequest& request, const Done& done);
  template <class... Requests>
  bool AnswerAnyOf(const Message& request, const Done& done);

  const runtime::Caller& caller_;
  Peers& peers_;
  BackOffice& office_;
  Answered answered_;
  const std::shared_ptr<int> open_calls_ = std::make_shared<int>(0);
};

}  // namespace pentone::console
