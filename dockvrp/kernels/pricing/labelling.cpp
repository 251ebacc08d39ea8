#include "labelling.hpp"

namespace dockvrp::pricing {
namespace {

constexpr std::int64_t kCandidatesPerPlace = 3;  // in a beam; the spare ones replace those that are dominated

// A path that may yet be made from `rest`.
struct Candidate {
  double estimate;
  int rest;
  auto operator<=>(const Candidate&) const = default;
};

class Labelling {
 public:
  Labelling(PricedGroup& group, const Beam& beam) : group_(group), beam_(beam) {}

  void run() {
    network_.connect();
    if (beam_.guided && work_.running()) network_.bound_completions();
    if (!work_.running()) return;
    if (beam_.expansions < std::ssize(network_.nodes))
      for (Node& node : network_.nodes) std::ranges::stable_sort(node.arcs, {}, &InArc::least);
    cutoffs_.assign(network_.nodes.size(), group_.selection.threshold);
    for (int node = 0; node < std::ssize(network_.nodes); ++node) propose(node, kNone);
    for (int first = 0; select_stage() && work_.running();) {
      for (; first < paths_.size() && work_.running(); ++first) expand(first);
    }
    group_.add_to_pool([this](const Found& route) { return paths_.tasks_of(paths_[route.label]); });
  }

 private:
  bool promising(int node, double estimate) const { return !beam_.guided || estimate < cutoffs_[node]; }

  bool propose(int node, int rest) {
    const auto path = paths_.extend(node, rest);
    work_.spend(12);
    if (!path || !promising(node, path->estimate)) return false;
    std::vector<Candidate>& others = candidates_[node];
    others.push_back({path->estimate, rest});
    if (const auto enough = kCandidatesPerPlace * beam_.per_task; std::ssize(others) >= 2 * enough) {
      std::ranges::nth_element(others, others.begin() + enough);
      cutoffs_[node] = others[enough].estimate;
      others.resize(enough);
      proposed_ -= enough;
    }
    if (++proposed_ > kMostLabels) work_.stop();
    return true;
  }

  void expand(int index) {
    const PartialPath& path = paths_[index];
    const double onward = path.onward + path.break_cost;
    const std::vector<InArc>& arcs = network_.nodes[path.node].arcs;
    int expansions = beam_.expansions;
    paths_.mark(index, 1);
    for (const InArc& arc : arcs) {
      const int room = path.room - network_.nodes[arc.from].size;
      if (room < 0 || !promising(arc.from, onward + arc.least + network_.completion(arc.from, room)))
        continue;
      if (propose(arc.from, index) && --expansions == 0) break;
    }
    paths_.mark(index, -1);
    work_.spend(std::ssize(arcs));
  }

  // Turns the best candidates into the next stage's paths. False if there are none.
  bool select_stage() {
    const int before = paths_.size();
    std::vector<std::pair<Candidate, int>> ranked;
    for (int node = 0; node < std::ssize(candidates_); ++node) {
      for (const Candidate& candidate : candidates_[node]) ranked.emplace_back(candidate, node);
      candidates_[node].clear();
      cutoffs_[node] = group_.selection.threshold;
      if (beam_.dominance == Dominance::same_set) kept_[node].clear();
    }
    proposed_ = 0;
    if (!work_.spend(20 * std::ssize(ranked))) return false;
    std::ranges::sort(ranked);
    std::vector<int> places_left(candidates_.size(), beam_.per_task);
    for (const auto& [candidate, node] : ranked) {
      if (paths_.size() - before >= beam_.states || !work_.running()) break;
      if (places_left[node] > 0) places_left[node] -= admit(node, candidate.rest);
    }
    return paths_.size() > before;
  }

  bool admit(int node, int rest) {
    paths_.mark(rest, 1);
    PartialPath path = *paths_.extend(node, rest);
    const bool dominated = paths_.is_dominated(path, kept_[node]);
    paths_.mark(rest, -1);
    if (dominated || !paths_.passes_exact_timing(path)) return false;
    const int index = kept_[node].emplace_back(paths_.keep(path));
    group_.note(network_.nodes[node].task, {paths_.close(path), index, node});
    if (!work_.spend(60) || index >= kMostLabels) work_.stop();
    return true;
  }

  PricedGroup& group_;
  const Beam& beam_;
  WorkLimit& work_ = group_.work;
  Network network_{group_};
  PartialPaths paths_{group_, network_, beam_.dominance};

  std::vector<std::vector<Candidate>> candidates_{network_.nodes.size()};  // by node
  std::vector<std::vector<int>> kept_{network_.nodes.size()};              // by node
  std::vector<double> cutoffs_;  // by node: a candidate's estimate must be lower
  std::int64_t proposed_ = 0;
};

}  // namespace

LeastCosts generate_routes(const Request& request, const Beam& beam) {
  return price_groups(request, [&](PricedGroup& group) { Labelling(group, beam).run(); });
}

}  // namespace dockvrp::pricing
