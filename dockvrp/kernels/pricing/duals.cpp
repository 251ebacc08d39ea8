#include "duals.hpp"

namespace dockvrp::pricing {
namespace {

constexpr double kTie = 1e-7;

bool is_closed(const ProblemData& data, int calendar, Seconds time) {
  if (calendar == kNone) return false;
  return std::prev(std::ranges::upper_bound(data.calendars[calendar], time, {}, &Level::time))->free == 0;
}

std::map<Seconds, double> rates_of(std::span<const std::tuple<int, Seconds, double>> periods, Seconds length,
                                   int owner, int other_owner) {
  std::map<Seconds, double> rates{{0, 0}};
  for (const auto& [index, begin, price] : periods) {
    if (index != owner && index != other_owner) continue;
    rates[begin] += price / length;
    rates.try_emplace(begin + length, 0);
  }
  return rates;
}

}  // namespace

TimePrices::TimePrices(const ProblemData& data, std::map<Seconds, double> rates, int group, int crew)
    : dock(group) {
  for (const int calendar : {dock, crew}) {
    if (calendar == kNone) continue;
    for (const Level& level : data.calendars[calendar])
      if (0 < level.time && level.time < kNever)
        rates.try_emplace(level.time, std::prev(rates.upper_bound(level.time))->second);
  }
  Piece last{0, 0, 0, 0, false};
  for (const auto& [begin, rate] : rates) {
    const Seconds length = begin - last.begin;
    last = {begin, last.closed_before + last.closed * length, last.paid_before + last.rate * length, rate,
            is_closed(data, dock, begin) || is_closed(data, crew, begin)};
    pieces_.push_back(last);
  }
  pieces_.push_back({kNever, 0, 0, 0, true});
}

const TimePrices::Piece* TimePrices::piece_at(Seconds time) const {
  return &*std::prev(std::ranges::upper_bound(pieces_, time, {}, &Piece::begin));
}

double TimePrices::charge(const Piece* head, Seconds begin, const Piece* tail, Seconds end) {
  const Seconds into_head = begin - head->begin, into_tail = end - tail->begin;
  if (tail->closed_before + tail->closed * into_tail > head->closed_before + head->closed * into_head)
    return kInfinity;
  return (tail->paid_before + tail->rate * into_tail) - (head->paid_before + head->rate * into_head);
}

Seconds TimePrices::skip_closed(Seconds start, Seconds loading, int step) const {
  const Piece* piece = piece_at(step > 0 ? start : start + loading - 1);
  if (!piece->closed) return start;
  return step > 0 ? piece[1].begin : piece->begin - loading;
}

std::vector<std::pair<Window, double>> TimePrices::periods(Window times) const {
  std::vector<std::pair<Window, double>> found;
  for (const Piece* piece = piece_at(times.opens / kSecond); piece->begin <= times.closes / kSecond; ++piece) {
    const Ticks opens = std::max(times.opens, piece->begin * kSecond);
    if (!found.empty() && found.back().second == piece->rate) continue;
    if (!found.empty()) found.back().first.closes = opens;
    found.push_back({{opens, times.closes}, piece->rate});
  }
  return found;
}

double TimePrices::least_charge(Seconds first, Seconds last, Seconds length) const {
  const Piece *head = piece_at(first), *tail = piece_at(first + length);
  for (double least = kInfinity;;) {
    least = std::min(least, charge(head, first, tail, first + length));
    if (first >= last || least == 0) return least;
    first = std::min({head[1].begin, tail[1].begin - length, last});
    head += head[1].begin == first;
    tail += tail[1].begin == first + length;
  }
}

// The cost is linear between the starts at which an end of the loading or the route meets a change of price.
void TimePrices::find_cheaper(const CurvePiece& piece, Seconds loading, const TimePrices& vehicles,
                              PricedStart& best) const {
  const Seconds ideal = piece.best_start();
  const auto end_of = [&](Seconds start) { return start + piece.route_time(start); };
  const double least = piece.least().money / kMoneyScale, saving = -piece.slope.money / kMoneyScale;
  if (least >= best.cost - kTie) return;
  PricedStart found{ideal, dock,
                    least + charge(ideal, ideal + loading) + vehicles.charge(ideal, end_of(ideal))};
  const double room = std::min(found.cost, best.cost) - least, end_slope = 1 + piece.slope.preference;
  if (room > kTie) {
    const double affordable = saving > 0 ? room / saving + 1 : kInfinity;
    Seconds start = affordable < ideal - piece.first ? ideal - static_cast<Seconds>(affordable) : piece.first;
    const Piece *head = piece_at(start), *tail = piece_at(start + loading);
    for (const Piece *out = vehicles.piece_at(start), *back = vehicles.piece_at(end_of(start));;) {
      const Seconds end = end_of(start);
      while (back[1].begin <= end) ++back;
      const double cost = least + saving * (ideal - start) + charge(head, start, tail, start + loading) +
                          charge(out, start, back, end);
      const bool nearer = found.start < start && start < ideal;
      if (cost < found.cost + (nearer ? kTie : -kTie)) found = {start, dock, cost};
      if (start == piece.last || (start >= ideal && found.cost <= least + kTie)) break;
      const double until_back =
          std::min<double>(std::ceil((back[1].begin - end) / std::abs(end_slope)), piece.last - start);
      start = std::min(
          {head[1].begin, tail[1].begin - loading, out[1].begin, start + static_cast<Seconds>(until_back)});
      head += head[1].begin == start;
      tail += tail[1].begin == start + loading;
      out += out[1].begin == start;
    }
  }
  if (found.cost < best.cost - kTie) best = found;
}

Load overload(const ProblemData& data, int type, Sequence tasks, std::size_t dimension) {
  Load excess = -data.types[type].capacity[dimension];
  for (const int task : tasks) excess += data.tasks[task].loaded(dimension);
  return std::max<Load>(0, excess);
}

Prices::Prices(const ProblemData& data, const Duals& given)
    : duals(given),
      cuts_of(data.tasks.size()),
      data_(data),
      words_((given.sets.size() + 63) / 64),
      set_bits_(words_ * data.tasks.size()),
      free_(data, {{0, 0}}),
      members_met_(given.cuts.size()) {
  for (const VehicleType& type : data.types) {
    if (docks_.try_emplace(type.group).second)
      for (const int dock : type.loading.docks)
        docks_[type.group].emplace_back(data, rates_of(duals.periods, duals.interval, dock, type.crew), dock,
                                        type.crew);
  }
  for (int type = 0; type < std::ssize(data.types); ++type)
    vehicles_.emplace_back(data, rates_of(duals.in_use, duals.use_interval, type, type));
  for (int cut = 0; cut < std::ssize(duals.cuts); ++cut)
    for (const int task : duals.cuts[cut].first) cuts_of[task].push_back(cut);
  for (std::size_t set = 0; set < duals.sets.size(); ++set)
    for (const int task : duals.sets[set].first) set_bits_[task * words_ + set / 64] |= 1ull << set % 64;
}

PricedStart Prices::cheapest(int type, const CostCurve& starts, GroupKinds goods) const {
  PricedStart best;
  for (const CurvePiece& piece : starts.pieces)
    for (const TimePrices& dock : starts.loading > 0 ? std::span(docks(type)) : std::span(&free_, 1))
      if (data_.takes(dock.dock, goods)) dock.find_cheaper(piece, starts.loading + data_.changeover(dock.dock), vehicles(type), best);
  return best;
}

double Prices::dual_sum(int type, Sequence tasks) const {
  double sum = duals.types[type];
  for (int from = kNone; const int task : tasks) {
    sum += duals.tasks[task] + entry_reward(from, task);
    from = task;
  }
  return sum;
}

double Prices::penalty(int type, Sequence tasks) const {
  double sum = 0;
  if (const auto [dimension, price] = duals.overload; price > 0)
    sum += price * overload(data_, type, tasks, dimension);
  for (const int task : tasks)
    for (const int cut : cuts_of[task])
      if (++members_met_[cut] == 2) sum += duals.cuts[cut].second;
  for (const int task : tasks)
    for (const int cut : cuts_of[task]) members_met_[cut] = 0;
  return sum;
}

}  // namespace dockvrp::pricing
