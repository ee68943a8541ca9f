#include "EPIC_KernelPlatform.hpp"

#include <array>
#include <memory>

#include "EPIC_Simd.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace epic::detail::EPIC_NODE {

std::string toString(KernelVariant variant) {
  constexpr std::array names{"Teams", "Baseline", "AVX2", "AVX512"};
  return names.at(static_cast<std::size_t>(variant));
}

std::vector<KernelVariant> supportedVariants() {
  std::vector<KernelVariant> variants{KernelVariant::Teams};
  if (usesDevice()) return variants;
  variants.push_back(KernelVariant::Baseline);
#ifdef EPIC_X86_DISPATCH
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return variants;
  variants.push_back(KernelVariant::Avx2);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512dq")) {
    variants.push_back(KernelVariant::Avx512);
  }
#endif
  return variants;
}

void preferLargePages([[maybe_unused]] void* data, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t largePage = std::size_t{2} << 20U;
  if (std::align(largePage, largePage, data, bytes) != nullptr) {
    madvise(data, bytes - bytes % largePage, MADV_HUGEPAGE);  // Only advice: a refusal does no harm.
  }
#endif
}

}  // namespace epic::detail::EPIC_NODE
