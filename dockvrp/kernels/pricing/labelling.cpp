#include "labelling.hpp"

namespace dockvrp::pricing {
namespace {

constexpr std::int64_t kCandidatesPerPlace = 3;  // in a beam; the spare ones replace those that are dominated

// A path that may yet be made from `rest`, or the route that the path `rest` closes to.
struct Candidate {
  double estimate;
  int rest;
  auto operator<=>(const Candidate&) const = default;
};

class Labelling {
 public:
  Labelling(ColumnPool& pool, PricedGroup& group, const Prices& prices, const Beam& beam, double threshold,
            WorkLimit& work)
      : pool_(pool),
        group_(group),
        beam_(beam),
        threshold_(threshold),
        work_(work),
        network_(pool.data(), group, prices),
        paths_(pool, group, prices, network_, beam.dominance, work),
        candidates_(network_.nodes.size()),
        kept_(network_.nodes.size()),
        cutoffs_(network_.nodes.size(), threshold) {}

  void run(const Selection& selection) {
    network_.connect(work_);
    if (beam_.guided && work_.running()) network_.bound_completions(work_);
    if (!work_.running()) return;
    if (beam_.expansions < std::ssize(network_.nodes)) network_.sort_arcs();
    for (int node = 0; node < std::ssize(network_.nodes); ++node) propose(node, kNone);
    for (int first = 0; select_stage() && work_.running();) {
      for (; first < paths_.size() && work_.running(); ++first) expand(first);
    }
    std::ranges::sort(routes_);
    const auto tasks_of = [this](std::size_t rank) { return paths_.tasks_of(paths_[routes_[rank].rest]); };
    group_.add_to_pool(pool_, routes_.size(), tasks_of, selection, work_);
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
    const std::vector<Arc>& arcs = network_.nodes[path.node].arcs;
    int expansions = beam_.expansions;
    paths_.mark(index, 1);
    for (const Arc& arc : arcs) {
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
      cutoffs_[node] = threshold_;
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
    if (const double cost = paths_.close(path, threshold_); cost < threshold_) {
      routes_.push_back({cost, index});
      group_.note(network_.nodes[node].task, cost);
    }
    if (!work_.spend(60) || index >= kMostLabels) work_.stop();
    return true;
  }

  ColumnPool& pool_;
  PricedGroup& group_;
  const Beam& beam_;
  const double threshold_;
  WorkLimit& work_;
  Network network_;
  PartialPaths paths_;

  std::vector<std::vector<Candidate>> candidates_;  // by node
  std::vector<std::vector<int>> kept_;              // by node
  std::vector<double> cutoffs_;                     // by node: a candidate's estimate must be lower
  std::vector<Candidate> routes_;
  std::int64_t proposed_ = 0;
};

}  // namespace

PricingResult generate_routes(ColumnPool& pool, const Prices& prices, const Beam& beam,
                              const Selection& selection, WorkLimit& work) {
  const bool has_limits = std::min({beam.expansions, beam.per_task, beam.states}) < kUnlimited;
  return price_groups(pool.data(), prices, has_limits, selection.threshold, work, [&](PricedGroup& group) {
    Labelling(pool, group, prices, beam, selection.threshold, work).run(selection);
  });
}

}  // namespace dockvrp::pricing
