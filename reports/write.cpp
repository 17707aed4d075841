#include "reports/write.h"

#include <algorithm>

#include <fmt/core.h>
#include <glib.h>

#include "db/digest.h"
#include "reports/formats/formats.h"
#include "reports/lot/lot_report.h"
#include "reports/module/module_report.h"
#include "reports/reliability/study_report.h"
#include "reports/trends/trend_report.h"

namespace panelcheck::reports {
namespace {

template <typename Make>
void write_report(const db::Database& database, const std::filesystem::path& path, const Make& make) {
    format_of(path);  // a wrong suffix is refused before the work is done
    const Document document = [&] {
        const db::Snapshot snapshot(database);
        return make();
    }();
    write_document(document, path);
}

}  // namespace

void write_lot_report(const db::Database& database, const std::string& lot, const std::filesystem::path& path,
                      std::optional<int> submission) {
    write_report(database, path, [&] { return lot_report(database, db::require_lot(database, lot, submission).id); });
}

void write_module_report(const db::Database& database, const std::string& serial, const std::filesystem::path& path,
                         const std::optional<std::string>& part) {
    write_report(database, path, [&] { return module_report(database, serial, part); });
}

void write_trend_report(const db::Database& database, const db::TrendFilter& filter,
                        const std::filesystem::path& path) {
    write_report(database, path, [&] { return trend_report(trends_of(database, filter)); });
}

void write_study_report(const db::Database& database, const std::string& name, const std::filesystem::path& path) {
    write_report(database, path, [&] { return study_report(database, name); });
}

std::string report_file_stem(std::string_view kind, const std::string& subject) {
    constexpr std::size_t longest = 60;
    std::string safe = subject.substr(0, longest);
    std::replace_if(
        safe.begin(), safe.end(),
        [](char letter) { return !g_ascii_isalnum(letter) && letter != '-' && letter != '.'; }, '_');
    return safe == subject ? fmt::format("{}-{}", kind, safe)
                           : fmt::format("{}-{}-{}", kind, safe, db::digest_of(subject).substr(0, 8));
}

}  // namespace panelcheck::reports
