#include "EPIC_KernelPlatform.hpp"

#include <array>

#include "EPIC_Simd.hpp"

namespace epic::detail::EPIC_NODE {

std::string toString(KernelVariant variant) {
  constexpr std::array names{"GPU", "Baseline", "AVX2", "AVX512"};
  return names.at(static_cast<std::size_t>(variant));
}

std::vector<KernelVariant> supportedVariants() {
  std::vector<KernelVariant> variants{KernelVariant::Gpu};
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

}  // namespace epic::detail::EPIC_NODE
