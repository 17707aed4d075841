#pragma once

#include <chrono>
#include <compare>

namespace panelcheck {

/// A number that keeps its unit, so that a millimetre cannot be passed for a pixel or a volt.
template <typename Unit>
struct Quantity {
    double value = 0;

    constexpr Quantity() = default;
    constexpr explicit Quantity(double amount) : value(amount) {}

    friend constexpr auto operator<=>(Quantity, Quantity) = default;
    friend constexpr Quantity operator+(Quantity a, Quantity b) { return Quantity(a.value + b.value); }
    friend constexpr Quantity operator-(Quantity a, Quantity b) { return Quantity(a.value - b.value); }
    friend constexpr Quantity operator-(Quantity a) { return Quantity(-a.value); }
    friend constexpr Quantity operator*(Quantity a, double factor) { return Quantity(a.value * factor); }
    friend constexpr Quantity operator*(double factor, Quantity a) { return a * factor; }
    friend constexpr Quantity operator/(Quantity a, double divisor) { return Quantity(a.value / divisor); }
    friend constexpr double operator/(Quantity a, Quantity b) { return a.value / b.value; }
    constexpr Quantity& operator+=(Quantity other) { return *this = *this + other; }
    constexpr Quantity& operator-=(Quantity other) { return *this = *this - other; }
};

using Millimetres = Quantity<struct MillimetreUnit>;
using Volts = Quantity<struct VoltUnit>;
using Amperes = Quantity<struct AmpereUnit>;
using Ohms = Quantity<struct OhmUnit>;
using Hertz = Quantity<struct HertzUnit>;
using Luminance = Quantity<struct CandelaPerSquareMetreUnit>;
using Duration = std::chrono::nanoseconds;

constexpr double in_milliseconds(Duration time) {
    return std::chrono::duration<double, std::milli>(time).count();
}

constexpr Duration from_seconds(double seconds) {
    return std::chrono::round<Duration>(std::chrono::duration<double>(seconds));
}

inline namespace literals {
constexpr Millimetres operator""_mm(long double amount) {
    return Millimetres(static_cast<double>(amount));
}
constexpr Volts operator""_V(long double amount) {
    return Volts(static_cast<double>(amount));
}
constexpr Amperes operator""_mA(long double amount) {
    return Amperes(static_cast<double>(amount / 1e3L));
}
constexpr Amperes operator""_uA(long double amount) {
    return Amperes(static_cast<double>(amount / 1e6L));
}
}  // namespace literals

}  // namespace panelcheck
