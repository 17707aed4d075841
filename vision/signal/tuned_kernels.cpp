#include "vision/signal/kernels.h"

#if defined(__x86_64__)
#include <immintrin.h>

namespace panelcheck::vision {
namespace {

[[gnu::target("avx2")]] __m256i load(const void* from) {
    return _mm256_loadu_si256(static_cast<const __m256i*>(from));
}

[[gnu::target("avx2")]] __m128i load_half(const void* from) {
    return _mm_loadu_si128(static_cast<const __m128i*>(from));
}

[[gnu::target("avx2")]] void store_scaled(__m256i sums, float scale, float* out) {
    _mm256_storeu_ps(out, _mm256_mul_ps(_mm256_cvtepi32_ps(sums), _mm256_set1_ps(scale)));
}

[[gnu::target("avx2")]] void bin_8(const std::uint8_t* top, std::size_t stride, int count, float scale, float* out) {
    int i = 0;
    for (; i + 8 <= count; i += 8) {
        __m256i pairs = _mm256_setzero_si256();
        for (int y = 0; y < bin_px; ++y) {
            pairs =
                _mm256_add_epi16(pairs, _mm256_maddubs_epi16(load(top + y * stride + i * bin_px), _mm256_set1_epi8(1)));
        }
        store_scaled(_mm256_madd_epi16(pairs, _mm256_set1_epi16(1)), scale, out + i);
    }
    plain_kernels().bin_8(top + i * bin_px, stride, count - i, scale, out + i);
}

/// Sixteen samples as eight sums of two.
[[gnu::target("avx2")]] __m256i pair_sums(const std::uint16_t* from) {
    const __m256i samples = load(from);
    return _mm256_add_epi32(_mm256_srli_epi32(samples, 16), _mm256_and_si256(samples, _mm256_set1_epi32(0xFFFF)));
}

[[gnu::target("avx2")]] void bin_16(const std::uint16_t* top, std::size_t stride, int count, float scale, float* out) {
    int i = 0;
    for (; i + 8 <= count; i += 8) {
        __m256i left = _mm256_setzero_si256();
        __m256i right = left;
        for (int y = 0; y < bin_px; ++y) {
            left = _mm256_add_epi32(left, pair_sums(top + y * stride + i * bin_px));
            right = _mm256_add_epi32(right, pair_sums(top + y * stride + i * bin_px + 16));
        }
        store_scaled(_mm256_permute4x64_epi64(_mm256_hadd_epi32(left, right), 0b11'01'10'00), scale, out + i);
    }
    plain_kernels().bin_16(top + i * bin_px, stride, count - i, scale, out + i);
}

/// Boxes are summed from left to right, and have more rows than the processor follows by itself.
void fetch_ahead(const void* row) {
    constexpr int bytes_ahead = 192;
    asm("prefetcht0 %c1(%0)" : : "r"(row), "i"(bytes_ahead));  // a pointer may not be formed past the frame's end
}

/// Loaded from an offset, it blanks all but the last bytes of a vector: those that a row's final load has not yet seen.
constexpr std::array<std::uint8_t, 32> keep_last = [] {
    std::array<std::uint8_t, 32> mask{};
    for (std::size_t i = 16; i < mask.size(); ++i) {
        mask[i] = 0xFF;
    }
    return mask;
}();

[[gnu::target("avx2")]] __m128i load_eight(const void* from) {
    return _mm_loadl_epi64(static_cast<const __m128i*>(from));
}

[[gnu::target("avx2")]] std::uint32_t sum_8(const std::uint8_t* top, std::size_t stride, int width, int height) {
    if (width < 8) {
        return plain_kernels().sum_8(top, stride, width, height);
    }
    const __m128i zero = _mm_setzero_si128();
    const __m128i fresh = load_eight(keep_last.data() + 8 + width % 8);
    __m128i total = zero;
    for (int y = 0; y < height; ++y, top += stride) {
        fetch_ahead(top);
        for (int x = 0; x + 8 <= width; x += 8) {
            total = _mm_add_epi32(total, _mm_sad_epu8(load_eight(top + x), zero));
        }
        total = _mm_add_epi32(total, _mm_sad_epu8(_mm_and_si128(load_eight(top + width - 8), fresh), zero));
    }
    return static_cast<std::uint32_t>(_mm_cvtsi128_si32(total));
}

[[gnu::target("avx2")]] std::uint32_t sum_16(const std::uint16_t* top, std::size_t stride, int width, int height) {
    if (width < 8) {
        return plain_kernels().sum_16(top, stride, width, height);
    }
    const __m128i fresh = load_half(keep_last.data() + 2 * (width % 8));
    __m256i total = _mm256_setzero_si256();
    for (int y = 0; y < height; ++y, top += stride) {
        fetch_ahead(top);
        for (int x = 0; x + 8 <= width; x += 8) {
            total = _mm256_add_epi32(total, _mm256_cvtepu16_epi32(load_half(top + x)));
        }
        total = _mm256_add_epi32(total, _mm256_cvtepu16_epi32(_mm_and_si128(load_half(top + width - 8), fresh)));
    }
    __m128i folded = _mm_add_epi32(_mm256_castsi256_si128(total), _mm256_extracti128_si256(total, 1));
    folded = _mm_hadd_epi32(folded, folded);
    return static_cast<std::uint32_t>(_mm_cvtsi128_si32(_mm_hadd_epi32(folded, folded)));
}

struct Ordered {
    __m256 low, middle, high;
};

[[gnu::target("avx2")]] Ordered ordered(__m256 a, __m256 b, __m256 c) {
    const __m256 low = _mm256_min_ps(a, b);
    const __m256 high = _mm256_max_ps(a, b);
    return {_mm256_min_ps(low, c), _mm256_max_ps(low, _mm256_min_ps(high, c)), _mm256_max_ps(high, c)};
}

[[gnu::target("avx2")]] Ordered ordered(const float* const* rows, int i) {
    return ordered(_mm256_loadu_ps(rows[0] + i), _mm256_loadu_ps(rows[1] + i), _mm256_loadu_ps(rows[2] + i));
}

[[gnu::target("avx2")]] void median_9(const std::array<const float*, 9>& rows, int count, float* out) {
    if (count < 8) {
        plain_kernels().median_9(rows, count, out);
        return;
    }
    for (int start = 0; start < count; start += 8) {
        const int i = start + 8 <= count ? start : count - 8;
        const Ordered a = ordered(rows.data(), i);
        const Ordered b = ordered(rows.data() + 3, i);
        const Ordered c = ordered(rows.data() + 6, i);
        _mm256_storeu_ps(out + i,
                         ordered(ordered(a.low, b.low, c.low).high, ordered(a.middle, b.middle, c.middle).middle,
                                 ordered(a.high, b.high, c.high).low)
                             .middle);
    }
}

[[gnu::target("avx2")]] __m256 between(__m256 from, __m256 to, __m256 share) {
    return _mm256_add_ps(from, _mm256_mul_ps(share, _mm256_sub_ps(to, from)));
}

[[gnu::target("avx2")]] void sample_line(const float* image, int stride, float x, float y, float dx, float dy,
                                         int count, float* out) {
    if (count < 8) {
        plain_kernels().sample_line(image, stride, x, y, dx, dy, count, out);
        return;
    }
    const __m256i lanes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    for (int start = 0; start < count; start += 8) {
        const int i = start + 8 <= count ? start : count - 8;
        const __m256 steps = _mm256_cvtepi32_ps(_mm256_add_epi32(lanes, _mm256_set1_epi32(i)));
        const __m256 at_x = _mm256_add_ps(_mm256_set1_ps(x), _mm256_mul_ps(_mm256_set1_ps(dx), steps));
        const __m256 at_y = _mm256_add_ps(_mm256_set1_ps(y), _mm256_mul_ps(_mm256_set1_ps(dy), steps));
        const __m256i left = _mm256_cvttps_epi32(at_x);
        const __m256i top = _mm256_cvttps_epi32(at_y);
        const __m256i corner = _mm256_add_epi32(_mm256_mullo_epi32(top, _mm256_set1_epi32(stride)), left);
        const __m256 across = _mm256_sub_ps(at_x, _mm256_cvtepi32_ps(left));
        // At a slight angle most runs of eight lie side by side in one row, and a load is far cheaper than a gather.
        const int first = _mm256_cvtsi256_si32(corner);
        const bool in_a_row =
            _mm256_movemask_epi8(_mm256_cmpeq_epi32(corner, _mm256_add_epi32(lanes, _mm256_set1_epi32(first)))) == -1;
        const auto fetch = [&](int offset) __attribute__((target("avx2"))) {
            return in_a_row ? _mm256_loadu_ps(image + first + offset) : _mm256_i32gather_ps(image + offset, corner, 4);
        };
        _mm256_storeu_ps(out + i,
                         between(between(fetch(0), fetch(1), across), between(fetch(stride), fetch(stride + 1), across),
                                 _mm256_sub_ps(at_y, _mm256_cvtepi32_ps(top))));
    }
}

}  // namespace

const Kernels& kernels() {
    static constexpr Kernels avx2{bin_8, bin_16, sum_8, sum_16, median_9, sample_line};
    static const Kernels& chosen = __builtin_cpu_supports("avx2") ? avx2 : plain_kernels();
    return chosen;
}

}  // namespace panelcheck::vision

#else

const panelcheck::vision::Kernels& panelcheck::vision::kernels() {
    return plain_kernels();
}

#endif
