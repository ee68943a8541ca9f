// The STREAM triad, a = b + s·c, over all ranks and threads. Prints the median bandwidth in GB/s.
#include <mpi.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <memory>

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  int rank = 0;
  int ranks = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  // Far beyond any cache, and left untouched here so that each thread places its own part.
  const long n = 24'000'000 / ranks;
  const std::unique_ptr<double[]> memory(new double[3 * n]);
  double* const a = memory.get();
  double* const b = a + n;
  double* const c = b + n;
#pragma omp parallel for schedule(static)
  for (long i = 0; i < n; ++i) a[i] = b[i] = c[i] = 1;

  std::array<double, 11> seconds{};
  for (double& taken : seconds) {
    MPI_Barrier(MPI_COMM_WORLD);
    const double start = MPI_Wtime();
#pragma omp parallel for simd schedule(static)
    for (long i = 0; i < n; ++i) a[i] = b[i] + 3 * c[i];
    MPI_Barrier(MPI_COMM_WORLD);
    taken = MPI_Wtime() - start;
  }
  std::sort(seconds.begin(), seconds.end());
  const double gigabytes = 3e-9 * sizeof(double) * static_cast<double>(n * ranks);
  if (rank == 0) std::printf("%g\n", gigabytes / seconds[seconds.size() / 2]);
  MPI_Finalize();
  return a[n / 2] == 4 ? 0 : 1;
}
