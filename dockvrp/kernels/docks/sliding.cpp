#include "sliding.hpp"

#include "params.hpp"

namespace dockvrp {
namespace {

constexpr std::int64_t kWorkPerRoute = 5, kWorkPerCost = 40;

class Block {
 public:
  // `direction` is 1 for later and -1 for earlier.
  Block(DockScheduler& scheduler, int direction) : scheduler_(&scheduler), direction_(direction) {}

  // False if the operation alone gains nothing by moving, or if something that it pushes cannot move.
  bool gather(int vehicle, std::size_t operation, Random& random);
  // Moves it by so many seconds, if there is room and that is cheaper.
  bool shift(Seconds step);

 private:
  struct Member {
    int vehicle;
    std::size_t operation;
    bool operator==(const Member&) const = default;
  };

  bool add(Member member);
  bool make_way(Member member, int calendar, Random& random);
  bool contains(Member member) const { return std::ranges::count(members_, member) > 0; }
  // The time at which the operation's front (`side` 1) or back (-1) lies, seen in the direction of the move.
  Seconds edge(Member member, int side) const;
  bool uses(Member member, int calendar) const;
  std::vector<Slot> shifted(int vehicle, Seconds step) const;
  std::optional<TimingCost> added_cost(int vehicle, Seconds step) const;

  DockScheduler* scheduler_;
  int direction_;
  std::vector<Member> members_;
  std::vector<int> vehicles_;
};

bool Block::gather(int vehicle, std::size_t operation, Random& random) {
  if (!add({vehicle, operation}) || *added_cost(vehicle, 1) >= TimingCost{}) return false;
  for (std::size_t index = 0; index < members_.size(); ++index) {
    const Member member = members_[index];
    const int dock = scheduler_->booking(member.vehicle).slots[member.operation].dock;
    for (const int calendar : {dock, scheduler_->demand(member.vehicle).operations[member.operation].crew})
      if (members_.size() > kDocks.largest_block ||
          (uses(member, calendar) && !make_way(member, calendar, random)))
        return false;
  }
  return true;
}

// With as many of the route's next operations as it needs to move.
bool Block::add(Member member) {
  if (std::ranges::count(vehicles_, member.vehicle) == 0) vehicles_.push_back(member.vehicle);
  for (; member.operation < scheduler_->booking(member.vehicle).slots.size();
       member.operation += direction_) {
    if (!contains(member)) members_.push_back(member);
    if (added_cost(member.vehicle, 1)) return true;
  }
  return false;
}

// Unless there is room in front of the operation, one of those that begin there joins the block.
bool Block::make_way(Member member, int calendar, Random& random) {
  const Seconds front = edge(member, 1);
  std::int64_t free = scheduler_->profile().free_at(calendar, direction_ > 0 ? front : front - 1);
  for (const Member other : members_)
    if (uses(other, calendar)) free += (edge(other, -1) == front) - (edge(other, 1) == front);
  if (free >= 0) return true;
  std::vector<Member> in_the_way;
  for (const int vehicle : scheduler_->vehicles())
    for (Member other{vehicle, 0}; other.operation < scheduler_->booking(vehicle).slots.size();
         ++other.operation)
      if (edge(other, -1) == front && uses(other, calendar) && !contains(other)) in_the_way.push_back(other);
  scheduler_->charge(kWorkPerRoute * std::ssize(scheduler_->vehicles()));
  return !in_the_way.empty() && add(random.pick(in_the_way));
}

Seconds Block::edge(Member member, int side) const {
  const Seconds start = scheduler_->booking(member.vehicle).slots[member.operation].start;
  return start +
         (side == direction_ ? scheduler_->demand(member.vehicle).operations[member.operation].length : 0);
}

bool Block::uses(Member member, int calendar) const {
  const Demand& demand = scheduler_->demand(member.vehicle);
  return calendar != kNone && demand.operations[member.operation].length > 0 &&
         (calendar == demand.operations[member.operation].crew ||
          calendar == scheduler_->booking(member.vehicle).slots[member.operation].dock);
}

std::vector<Slot> Block::shifted(int vehicle, Seconds step) const {
  std::vector<Slot> slots = scheduler_->booking(vehicle).slots;
  for (const Member member : members_)
    if (member.vehicle == vehicle) slots[member.operation].start += direction_ * step;
  return slots;
}

std::optional<TimingCost> Block::added_cost(int vehicle, Seconds step) const {
  scheduler_->charge(kWorkPerCost + std::ssize(members_));
  const auto cost = scheduler_->cost_at(scheduler_->demand(vehicle), shifted(vehicle, step));
  return cost ? std::optional(*cost - scheduler_->booking(vehicle).cost) : std::nullopt;
}

bool Block::shift(Seconds step) {
  TimingCost added;
  for (const int vehicle : vehicles_) added = added + added_cost(vehicle, step).value_or(kUnlimited);
  if (added >= TimingCost{}) return false;
  std::vector<std::vector<Slot>> before, after;
  for (const int vehicle : vehicles_) {
    before.push_back(shifted(vehicle, 0));
    after.push_back(shifted(vehicle, step));
  }
  const auto book = [&](const std::vector<std::vector<Slot>>& slots) {
    for (const int vehicle : vehicles_) scheduler_->release(vehicle);
    for (std::size_t index = 0; index < slots.size(); ++index)
      if (!scheduler_->book_at(vehicles_[index], slots[index])) return false;
    return true;
  };
  return book(after) || (book(before), false);
}

}  // namespace

void slide(DockScheduler& scheduler, int vehicle, Random& random) {
  const std::size_t operation = random.chance(0.5) ? 0 : scheduler.booking(vehicle).slots.size() - 1;
  for (const int direction : {1, -1}) {
    Block block(scheduler, direction);
    if (!block.gather(vehicle, operation, random) || !block.shift(1)) continue;
    Seconds step = kDocks.first_slide;
    while (block.shift(step)) step *= 2;
    while (step /= 2) block.shift(step);
    return;
  }
}

}  // namespace dockvrp
