// Photo Research PR-670 spectroradiometer, in remote mode.
#include "drivers/instruments/light_meters/serial_light_meter.h"
#include "vocabulary/errors.h"

namespace panelcheck::drivers {
namespace {

/// It is reported to lose characters that come faster.
constexpr Duration character_gap = std::chrono::milliseconds(50);
/// It does not answer Q, so the time that it takes over it is waited out.
constexpr Duration leaving_time = std::chrono::milliseconds(500);
constexpr double too_dark = -8;

class Pr670 final : public SerialLightMeter {
public:
    Pr670(const LightMeterSettings& settings, std::unique_ptr<SerialPort> port, Clock& clock)
        : SerialLightMeter(settings, std::move(port), clock) {
        leave_remote_mode();  // a program that died may have left it there, where PHOTO means nothing
        clock.pause(leaving_time);
        send("PHOTO", character_gap);
        if (const std::string line = next_line(); line.find("REMOTE MODE") == std::string::npos) {
            fail_on_reply(line);
        }
        require_good(ask("SU1"));  // cd/m², not foot-lamberts
        const std::vector<std::string> serial = ask("D110");
        require_good(serial);
        serial_ = serial.back();
    }

    ~Pr670() override {
        try {
            leave_remote_mode();
        } catch (const StationError&) {
            // The line is gone, and the next opening leaves remote mode first.
        }
    }

    std::string identity() const override { return SerialLightMeter::identity() + " " + serial_; }

private:
    void leave_remote_mode() { send("Q"); }

    std::vector<std::string> ask(const std::string& command) {
        send(command + "\r", character_gap);
        return reply_fields(next_line());
    }

    void require_good(const std::vector<std::string>& reply) const {
        if (number(reply.front()) != 0) {
            fail("it reports error " + reply.front() + ". Look that up in its manual");
        }
    }

    LightReading read_light() override {
        const std::vector<std::string> status = ask("M0");
        if (number(status.front()) == too_dark) {
            return {};
        }
        require_good(status);
        const std::vector<std::string> fields = ask("D1");
        if (number(fields.front()) == too_dark) {
            return {};
        }
        require_good(fields);
        if (fields.size() != 5) {
            fail_on_reply(fields.back());
        }
        if (number(fields[1]) != 0) {
            fail("it is not measuring luminance. Fit its lens, and select that on the meter");
        }
        return reading(number(fields[2]), Chromaticity{number(fields[3]), number(fields[4])});
    }

    std::string serial_;
};

}  // namespace

std::unique_ptr<LightMeter> open_pr_670(const LightMeterSettings& settings, std::unique_ptr<SerialPort> port,
                                        Clock& clock) {
    return std::make_unique<Pr670>(settings, std::move(port), clock);
}

}  // namespace panelcheck::drivers
