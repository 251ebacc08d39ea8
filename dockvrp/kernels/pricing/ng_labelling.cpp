#include "ng_labelling.hpp"

#include <bit>
#include <utility>

namespace dockvrp::pricing {
namespace {

constexpr int kStepsPerLeg = 3;
constexpr std::size_t kBlock = 16;  // labels that share a summary

// A route from the start of service at a node onwards.
struct NgLabel {
  DurationSegment segment;
  double cost;  // reduced, without route time
  Load size;
  Ticks release;
  Ticks needed_after;    // a route that gets here by this time does as well with another label
  std::uint32_t memory;  // a bit for each task in the node's memory that the route may not take again
  int next, rest;        // the next node or kNone, and the label there
};

// From the start of service at one node to that at the next.
struct NgArc {
  DurationSegment segment;
  double cost;
  int to;
  std::uint32_t forbidden;   // the bit of the arc's tail in the memory of `to`
  std::uint32_t shared;      // the bits there that the tail remembers too
  std::uint32_t arrival;     // the bit of `to` in the memory of the tail
  std::size_t extended = 0;  // labels of `to` so far
};

struct NgNode {
  int task;
  Load size;
  Ticks unloading, release, opening;  // see `opening_with_breaks`
  std::vector<NgArc> arcs;
  std::vector<Ticks> due;          // by arc: no further candidate over it has a later start
  std::vector<NgLabel> labels;     // roughly by falling latest start
  std::vector<NgLabel> summaries;  // of each full block of those; no use if loads keep them apart
  std::vector<NgLabel> waiting;    // a heap of candidates, by latest start
  // By size: copies of the labels that no other has replaced yet. `rest` is their own position.
  std::vector<NgLabel> front;
};

// What the node's task adds to the end of a route that is `segment` from its service on.
DurationSegment from_node(const NgNode& node, DurationSegment segment) {
  segment.earliest_end = segment.end(node.opening);
  return prolonged(segment, node.unloading);
}

bool comes_later(const NgLabel& one, const NgLabel& other) {
  return std::tuple(one.segment.latest_start, other.cost, other.size) <
         std::tuple(other.segment.latest_start, one.cost, one.size);
}

class NgLabelling {
 public:
  // For the routes that are back within `ends`.
  NgLabelling(PricedGroup& group, const NgSearch& search, Window ends, DelayCost delay_cost)
      : group_(group), search_(search), ends_(ends), delay_cost_(delay_cost) {}

  void run() {
    network_.connect();
    if (work_.running() && search_.arcs < count_) network_.keep_cheapest_arcs(search_.arcs);
    if (work_.running() && search_.load_classes) network_.bound_completions();
    if (!work_.running()) return;
    describe_nodes();
    connect();
    Ticks now = -kNever;
    for (int node = 0; node < count_; ++node) now = std::max(now, end_at(node));
    step_ = time_step();
    for (bool is_idle = false; now > -kNever && work_.running();) {
      const std::int64_t before = labels_;
      const Ticks pending = extend_all(now -= step_, is_idle);
      if (is_idle && labels_ == before) now = std::min(now, pending);
      is_idle = labels_ == before;
    }
    group_.add_to_pool([this](const Found& found) { return route(found.node, found.label); });
  }

 private:
  int task_of(int node) const { return nodes_[node].task; }

  // Labels do not price lateness, so only a bound lets them be late.
  Window window_of(int index) const {
    const Task& task = data_.tasks[index];
    if (group_.pool.relaxed()) return task.hull;
    return {task.hull.opens, std::clamp(task.lateness.due, task.hull.opens, task.hull.closes)};
  }

  void describe_nodes() {
    for (int node = 0; node < count_; ++node) {
      const int task = nodes_[node].task = nodes_[count_ + node].task = network_.nodes[node].task;
      nodes_[node].release = data_.tasks[task].release;
      nodes_[node].opening = opening_with_breaks(type_, data_.tasks[task]);
      nodes_[node].unloading = least_unloading(type_, data_.tasks[task]);
    }
    if (search_.load_classes) size_by_capacity();
    if (overload_price_ > 0) size_by_overload();
  }

  // A task without a load gets a size of 1 on a finer scale, so that no cycle goes on for ever.
  void size_by_capacity() {
    for (const Node& node : network_.nodes) scale_ += network_.load_of(node.task) == 0;
    scale_ = std::min(scale_ - 1, type_.max_tasks) + 1;
    capacity_ = (network_.capacity() + 1) * scale_ - 1;
    class_size_ = capacity_ / search_.load_classes + 1;
    for (NgNode& node : std::span(nodes_).first(count_))
      node.size = std::max<Load>(1, network_.load_of(node.task) * scale_);
  }

  // All sizes are of one class, and a larger label dominates if it can pay for the difference.
  void size_by_overload() {
    const std::size_t dimension = prices_.duals.overload.first;
    capacity_ = type_.capacity[dimension];
    class_size_ = capacity_ + 1;
    for (NgNode& node : std::span(nodes_).first(count_)) node.size = data_.tasks[node.task].loaded(dimension);
  }

  // From the departure at a task, or at the depot if kNone, to the start of service at the next.
  std::pair<DurationSegment, double> approach(int from, int task) const {
    const int place = from == kNone ? type_.start : data_.tasks[from].place;
    const Task& to = data_.tasks[task];
    const Ticks setup = place == to.place ? 0 : type_.work[task].setup;
    return {DurationSegment{}.then(type_.travel.least_time(place, to.place),
                                   DurationSegment::visit(window_of(task), setup)),
            type_.leg_cost(place, to.place) + type_.costs.work(setup) - prices_.entry_reward(from, task)};
  }

  // From the start of service at the task to its end. The setup may or may not come before.
  std::pair<DurationSegment, double> service(int task) const {
    const Window hull = window_of(task);
    const Work work = type_.work[task];
    return {DurationSegment::visit({hull.opens, hull.closes + work.setup}, work.service),
            type_.costs.work(work.service) - prices_.duals.tasks[task]};
  }

  std::uint32_t bit(int owner, int task) const {
    const std::vector<int>& memory = memory_[owner];
    const auto found = std::ranges::find(memory, task);
    return found == memory.end() ? 0 : 1u << (found - memory.begin());
  }

  void connect() {
    std::vector<std::vector<std::pair<int, int>>> passed_on(data_.tasks.size());  // by the arc's head
    for (const auto& [tail, head, task] : search_.memory) {
      // A task whose bits are used up forgets any further ones, which only allows more routes.
      if (!bit(tail, task) && memory_[tail].size() < 8 * sizeof(NgLabel::memory))
        memory_[tail].push_back(task);
      passed_on[head].emplace_back(tail, task);
    }
    std::vector<NgArc> bits(data_.tasks.size());  // by the task at the arc's tail
    for (int to = 0; to < count_; ++to) {
      const int head = task_of(to);
      nodes_[count_ + to].arcs.push_back({{}, 0, to, 0, 0, 0});
      std::ranges::fill(bits, NgArc{});
      for (const int task : memory_[head]) bits[task].forbidden = bit(head, task);
      for (const auto& [tail, task] : passed_on[head]) {
        if (task == head) bits[tail].arrival = bit(tail, head);
        bits[tail].shared |= bit(head, task);
      }
      for (const InArc& given : network_.nodes[to].arcs) {
        const int tail = task_of(given.from);
        const auto [stay, stay_cost] = service(tail);
        const auto [leg, leg_cost] = approach(tail, head);
        NgArc& arc = nodes_[given.from].arcs.emplace_back(bits[tail]);
        std::tie(arc.segment, arc.cost, arc.to) = std::tuple(stay.then(0, leg), stay_cost + leg_cost, to);
        if (!arc.forbidden && !arc.shared) arc.to += count_;
      }
      work_.spend(8 * std::ssize(network_.nodes[to].arcs) + std::ssize(bits));
    }
  }

  // A part of the time from one task to its nearest, so that few labels follow from others of the same step.
  Ticks time_step() const {
    Ticks total = 0, count = 1;
    for (const NgNode& node : std::span(nodes_).first(count_)) {
      if (node.arcs.empty()) continue;
      total +=
          std::ranges::min(node.arcs, {}, [](const NgArc& arc) { return arc.segment.busy; }).segment.busy;
      ++count;
    }
    return total / count / kStepsPerLeg + 1;
  }

  // Gives the node the label of a route that ends after it, and returns its latest start.
  Ticks end_at(int node) {
    const Task& task = data_.tasks[task_of(node)];
    const auto [stay, cost] = service(task_of(node));
    const DurationSegment end = DurationSegment::visit(ends_, group_.fixed_unloading);
    const Ticks drive = type_.travel.least_time(task.place, type_.end);
    if (!stay.reaches(drive, end) || nodes_[node].size > capacity_) return -kNever;
    const DurationSegment segment = from_node(nodes_[node], stay.then(drive, end));
    defer(node, {segment, cost + type_.leg_cost(task.place, type_.end), nodes_[node].size, task.release,
                 -kNever, 0, kNone, 0});
    return segment.latest_start;
  }

  // Makes the labels whose latest start is `from` or later. With `every_arc`, and if it makes none, it
  // returns a time that no further label's exceeds.
  Ticks extend_all(Ticks from, bool every_arc) {
    Ticks pending = -kNever;
    for (int node = 0; node < count_ && work_.running(); ++node) {
      const int task = task_of(node);
      const Ticks closes = service(task).first.latest_start;
      if (closes < from) {
        pending = std::max(pending, closes);
        continue;
      }
      pending = std::max({pending, advance(node, from, every_arc), advance(count_ + node, from, every_arc)});
    }
    return pending;
  }

  // The same for one node.
  Ticks advance(int node, Ticks from, bool every_arc) {
    NgNode& tail = nodes_[node];
    Ticks pending = -kNever;
    tail.due.resize(tail.arcs.size(), kNever);
    for (std::size_t index = 0; index < tail.arcs.size(); ++index) {
      if (tail.due[index] < from && !every_arc) continue;
      NgArc& arc = tail.arcs[index];
      const Ticks next = extend(node, arc, from);
      tail.due[index] = next > -kNever ? next : from + step_ - arc.segment.busy;
      pending = std::max(pending, next);
      steps_ += 6;
    }
    while (!tail.waiting.empty() && tail.waiting[0].segment.latest_start >= from) admit_next(node);
    work_.spend(std::ssize(tail.arcs) / 4 + std::exchange(steps_, 0));
    return tail.waiting.empty() ? pending : std::max(pending, tail.waiting[0].segment.latest_start);
  }

  void defer(int node, const NgLabel& label) {
    nodes_[node].waiting.push_back(label);
    std::ranges::push_heap(nodes_[node].waiting, comes_later);
    steps_ += 40;
  }

  void admit_next(int node) {
    NgNode& at = nodes_[node];
    std::ranges::pop_heap(at.waiting, comes_later);
    NgLabel label = at.waiting.back();
    at.waiting.pop_back();
    const Ticks latest = label.segment.latest_start;
    if (!trim(at, label)) return;
    if (label.segment.latest_start < latest) return defer(node, label);
    if (group_.pool.relaxed() || node >= count_ || !visits(label, node)) keep(node, label);
  }

  // Lists the candidates over one arc. Returns the latest start of the first that is left for later.
  Ticks extend(int node, NgArc& arc, Ticks from) {
    const NgNode& head = nodes_[arc.to];
    for (; arc.extended < head.labels.size(); ++arc.extended, steps_ += 3) {
      const std::size_t block = arc.extended / kBlock;
      if (arc.extended % kBlock == 0 && block < head.summaries.size()) {
        std::optional<NgLabel> best = extended(node, arc, head.summaries[block]);
        if (!best || !trim(nodes_[node], *best)) {
          arc.extended += kBlock - 1;
          continue;
        }
      }
      std::optional<NgLabel> label = extended(node, arc, head.labels[arc.extended]);
      if (!label) continue;
      if (label->segment.latest_start < from) return label->segment.latest_start;
      if ((node >= count_ || is_promising(node, *label)) && trim(nodes_[node], *label)) defer(node, *label);
    }
    return -kNever;
  }

  std::optional<NgLabel> extended(int node, const NgArc& arc, const NgLabel& rest) {
    const NgNode& tail = nodes_[node];
    const Load size = rest.size + tail.size;
    const Ticks needed_after =
        rest.needed_after < arc.segment.earliest_end ? -kNever : rest.needed_after - arc.segment.busy;
    if (needed_after >= arc.segment.latest_start || (size > capacity_ && search_.load_classes) ||
        !arc.segment.reaches(0, rest.segment) || (rest.memory & arc.forbidden))
      return std::nullopt;
    std::uint32_t memory = arc.arrival;
    for (std::uint32_t bits = rest.memory & arc.shared; bits; bits &= bits - 1, steps_ += 2)
      memory |= bit(tail.task, memory_[task_of(arc.to)][std::countr_zero(bits)]);
    return NgLabel{from_node(tail, arc.segment.then(0, rest.segment)),
                   rest.cost + arc.cost + overload_price_ * std::max<Load>(0, size - capacity_),
                   std::min(size, capacity_),
                   std::max(tail.release, rest.release),
                   needed_after,
                   memory,
                   arc.to,
                   static_cast<int>(arc.extended)};
  }

  // A label that dominates all of these. If it is of no use over an arc, neither are they.
  NgLabel summary(std::span<const NgLabel> labels) const {
    NgLabel best{{kNever, kNever, -kNever}, kInfinity, kNever, kNever, -kNever, 0, kNone, 0};
    for (const NgLabel& label : labels) best.segment.busy = std::min(best.segment.busy, label.segment.busy);
    for (const NgLabel& label : labels) {
      const Ticks longer = label.segment.busy - best.segment.busy;
      best.segment.earliest_end = std::min(best.segment.earliest_end, label.segment.earliest_end - longer);
      best.segment.latest_start = std::max(best.segment.latest_start, label.segment.latest_start);
      best.cost = std::min(best.cost, label.cost + per_tick_ * longer);
      best.size = std::min(best.size, label.size);
      best.release = std::min(best.release, label.release);
    }
    return best;
  }

  bool is_promising(int node, const NgLabel& label) const {
    const Ticks shortest = label.segment.shortest();
    const double completion =
        network_.completion_by_load(node, scale_ == 1 ? label.size : label.size / scale_);
    if (shortest / kSecond > type_.max_route_time || label.release > label.segment.latest_start) return false;
    const double estimate = label.cost + per_tick_ * shortest + completion;
    const Window begins{data_.tasks[task_of(node)].hull.opens, label.segment.latest_start};
    return !search_.load_classes ||
           (estimate < threshold_ && estimate + network_.least_use_charge(begins, shortest) < threshold_);
  }

  // The time from which on `one` dominates `other`, if its size and its latest start allow.
  Ticks dominates_from(const NgLabel& one, const NgLabel& other) const {
    if ((one.memory & ~other.memory) || one.release > other.release) return kNever;
    const double margin = other.cost + search_.tolerance - one.cost -
                          overload_price_ * std::max<Load>(0, one.size - other.size);
    return delay_cost_.affordable_from(one.segment, other.segment, margin);
  }

  // Lowers the label's latest start to the last time at which none dominates it. False if there is none.
  bool trim(const NgNode& node, NgLabel& label) {
    Ticks& latest = label.segment.latest_start;
    const auto removes = [&](const NgLabel& one) {
      if (one.segment.latest_start >= latest) latest = std::min(latest, dominates_from(one, label) - 1);
      return latest <= label.needed_after;
    };
    const std::vector<NgLabel>& front = node.front;
    const Load top = class_size_ == 1 ? label.size : (label.size / class_size_ + 1) * class_size_ - 1;
    steps_ += 8;
    for (auto one = std::ranges::upper_bound(front, top, {}, &NgLabel::size); one != front.begin(); ++steps_)
      if (removes(*--one)) return false;
    return true;
  }

  bool visits(const NgLabel& label, int node) const {
    for (const NgLabel* link = &label; link->next != kNone; link = &nodes_[link->next].labels[link->rest])
      if (link->next == node) return true;
    return false;
  }

  // Labels that the new one dominates at its latest start end there, and return if they are better earlier.
  void keep(int node, NgLabel label) {
    std::vector<NgLabel>&front = nodes_[node].front, &labels = nodes_[node].labels;
    const auto is_replaced = [&](const NgLabel& old) {
      const Ticks from = dominates_from(label, old);
      if (from > std::min(label.segment.latest_start, old.segment.latest_start)) return false;
      NgLabel earlier = labels[old.rest];
      earlier.segment.latest_start = from - 1;
      if (from > -kNever) defer(node, earlier);
      labels[old.rest].needed_after = label.segment.latest_start;
      return true;
    };
    const auto larger =
        std::ranges::lower_bound(front, label.size / class_size_ * class_size_, {}, &NgLabel::size);
    steps_ += 20 + 2 * (front.end() - larger);
    front.erase(std::remove_if(larger, front.end(), is_replaced), front.end());
    label.needed_after = -kNever;
    const int index = static_cast<int>(labels.size());
    front.insert(std::ranges::lower_bound(front, label.size, {}, &NgLabel::size), label)->rest = index;
    labels.push_back(label);
    if (labels.size() % kBlock == 0 && !search_.load_classes)
      nodes_[node].summaries.push_back(summary(std::span(labels).last(kBlock)));
    if (node < count_) group_.note(task_of(node), {close(node, label), index, node});
    if (++labels_ > kMostLabels) work_.stop();
  }

  // The reduced cost of the route that begins with the label.
  double close(int node, const NgLabel& label) {
    const auto [leg, leg_cost] = approach(kNone, task_of(node));
    const Departure departure{network_.least_loading(search_.load_classes ? label.size / scale_ : 0),
                              label.release};
    if (!leg.reaches(0, label.segment)) return kInfinity;
    const double cost =
        group_.reduced_cost(departure, leg.then(0, label.segment), leg_cost + label.cost, threshold_);
    steps_ += 60 * (cost < kInfinity);
    return cost;
  }

  std::vector<int> route(int node, int index) const {
    std::vector<int> tasks;
    while (node != kNone) {
      if (node < count_) tasks.push_back(task_of(node));
      const NgLabel& label = nodes_[node].labels[index];
      node = label.next, index = label.rest;
    }
    return tasks;
  }

  PricedGroup& group_;
  const NgSearch& search_;
  const Window ends_;
  const DelayCost delay_cost_;
  const ProblemData& data_ = group_.data;
  const VehicleType& type_ = group_.hull;
  const Prices& prices_ = group_.prices;
  WorkLimit& work_ = group_.work;
  const double threshold_ = group_.selection.threshold, per_tick_ = type_.costs.route_time(1);
  const double overload_price_ = search_.load_classes ? 0 : prices_.duals.overload.second;
  Network network_{group_};

  const int count_ = static_cast<int>(network_.nodes.size());
  // The network's nodes, then a twin of each whose labels have forgotten everything. Far fewer of those
  // are undominated, and they are all that most arcs need.
  std::vector<NgNode> nodes_{2 * network_.nodes.size()};
  // By task: those that it may remember, in the order of their bits.
  std::vector<std::vector<int>> memory_{data_.tasks.size()};
  Load class_size_ = 1, scale_ = 1, capacity_ = 0;  // of sizes
  Ticks step_ = 1;
  std::int64_t labels_ = 0, steps_ = 0;
};

// Labels dominate far more often if it is known what a later end costs. So an exact search takes the ends at
// each price of the vehicle's use apart, unless breaks or an unloading blur them.
void price_by_end(PricedGroup& group, const NgSearch& search) {
  const VehicleType& type = group.hull;
  const TimePrices& use = group.prices.vehicles(group.best);
  if (search.arcs < kNoCap || type.break_time || type.unloading.takes_time())
    return NgLabelling(group, search, type.shift, {type, 0, use.highest_rate()}).run();
  for (const auto& [ends, rate] : use.periods(type.shift))
    NgLabelling(group, search, ends, {type, rate, rate}).run();
}

}  // namespace

LeastCosts generate_routes(const Request& request, const NgSearch& search) {
  return price_groups(request, [&](PricedGroup& group) { price_by_end(group, search); });
}

}  // namespace dockvrp::pricing
