// Travel between places, from a stored matrix or worked out from coordinates when it is asked for.
#pragma once

#include <cstdint>
#include <memory>

namespace dockvrp {

// Estimates in proportion to the great circle between two places. The one source of their values.
struct GreatCircles {
  const double* vectors = nullptr;  // a view of three for each place: the unit vector from the earth's centre
  std::size_t size = 0;
  double detour = 1, per_metre = 1;

  [[gnu::pure, gnu::noinline]] std::uint32_t operator()(int from, int to) const noexcept;
};

// A view of a square NumPy matrix, or of estimates. An open end of a route is no place, which is negative,
// and the way there is free.
class Matrix {
 public:
  Matrix(const std::uint32_t* cells, std::size_t size);
  explicit Matrix(const GreatCircles& estimates) : size_(estimates.size), estimates_(estimates) {}

  std::size_t size() const { return size_; }
  std::int64_t operator()(int from, int to) const {
    if ((from | to) < 0) return 0;
    if (!cells_) [[unlikely]]
      return estimates_(from, to);
    return cells_[from * size_ + to];
  }

 private:
  friend class MatrixLines;

  const std::uint32_t* cells_ = nullptr;
  std::size_t size_;
  const std::uint32_t* columns_ = nullptr;       // the transpose, for a matrix that is searched as a whole
  std::unique_ptr<std::uint32_t[]> transposed_;  // its storage, unless the matrix is symmetric
  GreatCircles estimates_;
};

// A matrix's column and row for one place: the ways there and back. A stored column fills few cache lines.
class MatrixLines {
 public:
  MatrixLines(const Matrix& matrix, int place)
      : matrix_(&matrix),
        place_(place),
        reaching_(matrix.columns_ ? matrix.columns_ + place * matrix.size_ : nullptr),
        leaving_(matrix.columns_ ? matrix.cells_ + place * matrix.size_ : nullptr) {}

  std::int64_t from(int other) const {
    if (!reaching_) [[unlikely]]
      return (*matrix_)(other, place_);
    return other < 0 ? 0 : reaching_[other];
  }
  std::int64_t to(int other) const {
    if (!reaching_) [[unlikely]]
      return (*matrix_)(place_, other);
    return other < 0 ? 0 : leaving_[other];
  }

 private:
  const Matrix* matrix_;
  int place_;
  const std::uint32_t *reaching_, *leaving_;
};

}  // namespace dockvrp
