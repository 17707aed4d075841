#include "station/lots/disposition.h"

#include <algorithm>

#include <fmt/core.h>

#include "db/recording.h"
#include "station/lots/switching.h"
#include "station/people/typed_text.h"
#include "vocabulary/errors.h"

namespace panelcheck::station {

db::Disposition disposition_of(const std::vector<db::ClassCount>& counts) {
    const bool rejected = std::ranges::any_of(counts, [](const db::ClassCount& count) {
        return result_of(count.plan, count.defectives) == SampleResult::rejected;
    });
    return rejected ? db::Disposition::rejected : db::Disposition::accepted;
}

void settle_lot(db::Database& database, db::Id lot, const std::string& person) {
    const db::LotSummary summary = db::load_lot_summary(database, lot);
    if (summary.disposition != db::Disposition::open || summary.tested < summary.drawn ||
        !db::open_reviews(database, lot).empty()) {
        return;
    }
    const std::vector<db::ClassCount> counts = db::class_counts(database, lot);
    std::string grounds;
    for (const db::ClassCount& count : counts) {
        grounds +=
            fmt::format("{}{}: {} defective of {}, Ac {}, Re {}", grounds.empty() ? "" : "; ",
                        name_of(count.defect_class), count.defectives, count.inspected, count.plan.ac, count.plan.re);
        feed_switching(database, summary, count, person);
    }
    db::add_disposition(database, lot, {.disposition = disposition_of(counts), .reason = grounds, .person = person});
}

void override_lot(db::Database& database, const Person& person, const std::string& lot, db::Disposition disposition,
                  const std::string& reason) {
    db::Transaction transaction(database);
    require_engineer(database, person, "an override");
    const db::LotSummary summary = db::require_lot(database, lot);
    if (disposition == db::Disposition::open) {
        throw InputError("an override makes a lot accepted or rejected");
    }
    if (summary.disposition == db::Disposition::open) {
        throw InputError(fmt::format("lot '{}' is still open: finish its sample and its reviews first", lot));
    }
    if (summary.disposition == disposition) {
        throw InputError(fmt::format("lot '{}' is {} already", lot, name_of(disposition)));
    }
    db::add_disposition(
        database, summary.id,
        {.disposition = disposition, .is_override = true, .reason = checked_reason(reason), .person = person.name()});
    transaction.commit();
}

}  // namespace panelcheck::station
