#include "db/reporting/views.h"

#include <fmt/core.h>

// Sync copies each view's text to PostgreSQL, so it keeps to what both understand, and a later release may only add
// columns at the end.

namespace panelcheck::db {
namespace {

constexpr const char* attempt_views = R"sql(
CREATE VIEW v_attempts AS
SELECT s.uuid AS station, a.id AS attempt_id, a.serial, a.part, a.is_virtual, a.purpose,
       a.lot_id, l.name AS lot, l.submission, l.supplier, a.position,
       a.recipe_id, c.name AS recipe, b.name AS bench, a.person, a.started_at, r.finished_at,
       coalesce(r.verdict, 'error') AS measured_verdict,
       coalesce(review.verdict, r.verdict, 'error') AS reviewed_verdict,
       coalesce(word.verdict, r.verdict, 'error') AS verdict,
       coalesce(review.major, r.major, 0) AS major, coalesce(review.minor, r.minor, 0) AS minor, r.error
FROM attempts a
LEFT JOIN station s ON s.id = a.id / {0} * {0} + 1
LEFT JOIN recipes c ON c.id = a.recipe_id
LEFT JOIN benches b ON b.id = a.bench_id
LEFT JOIN lots l ON l.id = a.lot_id
LEFT JOIN results r ON r.attempt_id = a.id
LEFT JOIN decisions review
    ON review.id = (SELECT min(d.id) FROM decisions d WHERE d.attempt_id = a.id AND r.verdict = 'review')
LEFT JOIN decisions word ON word.id = (SELECT max(d.id) FROM decisions d WHERE d.attempt_id = a.id);

CREATE VIEW v_units AS
SELECT f.station, f.serial, f.part, f.is_virtual, f.lot_id, f.lot, f.supplier, f.recipe_id, f.bench,
       f.attempt_id AS first_attempt_id, f.started_at AS first_tested_at, f.reviewed_verdict AS first_verdict,
       (SELECT o.verdict FROM v_attempts o WHERE {1}
        ORDER BY CASE WHEN o.verdict = 'review' THEN 0 ELSE 1 END, o.started_at DESC, o.attempt_id DESC
        LIMIT 1) AS verdict
FROM v_attempts f
WHERE f.measured_verdict <> 'error' AND f.purpose <> 'study' AND NOT EXISTS (
    SELECT 1 FROM v_attempts o WHERE {1} AND (o.started_at, o.attempt_id) < (f.started_at, f.attempt_id));

CREATE VIEW v_yields AS
SELECT u.is_virtual, u.part, u.supplier, u.lot, min(u.first_tested_at) AS first_tested_at, count(*) AS units,
       count(*) FILTER (WHERE u.first_verdict = 'pass') AS passed_first,
       count(*) FILTER (WHERE u.verdict = 'pass') AS passed_finally
FROM v_units u WHERE u.verdict <> 'review'
GROUP BY u.is_virtual, u.part, u.supplier, u.lot;
)sql";

// A completed attempt `o` on the same unit as `f`. A serial that comes again in another lot is another unit.
constexpr const char* same_unit = R"sql(o.serial = f.serial AND o.part = f.part AND o.is_virtual = f.is_virtual
        AND o.measured_verdict <> 'error' AND o.purpose <> 'study' AND coalesce(o.lot = f.lot, TRUE))sql";

constexpr const char* evidence_views = R"sql(
CREATE VIEW v_measurements AS
SELECT {0}, m.name, m.value, m.uncertainty, m.unit, m.min, m.typical, m.max, m.verdict
FROM measurements m JOIN v_attempts a ON a.attempt_id = m.attempt_id;

CREATE VIEW v_findings AS
SELECT {0}, f.kind, f.pixel_col, f.pixel_row, f.x_mm, f.y_mm, f.diameter_mm, f.length_mm, f.width_mm, f.depth_mm,
       f.ratio, f.zone, f.ignored, f.camera_x_px, f.camera_y_px
FROM findings f JOIN v_attempts a ON a.attempt_id = f.attempt_id;

CREATE VIEW v_violations AS
SELECT {0}, v.clause, v.class, v.subject, v.message, v.measured, v.limit_value, v.unit, v.is_doubt
FROM violations v JOIN v_attempts a ON a.attempt_id = v.attempt_id;
)sql";

constexpr const char* attempt_columns =
    "a.station, a.attempt_id, a.serial, a.part, a.is_virtual, a.purpose, a.lot, a.supplier, a.bench, a.started_at";

constexpr const char* lot_views = R"sql(
CREATE VIEW v_lots AS
SELECT s.uuid AS station, l.id AS lot_id, l.name AS lot, l.submission, l.part, l.supplier, l.is_virtual, l.size,
       c.name AS recipe, b.name AS bench, l.started_at, coalesce(d.disposition, 'open') AS disposition,
       coalesce(d.is_override, 0) AS overridden, d.recorded_at AS decided_at,
       (SELECT count(*) FROM first_verdicts v WHERE v.lot_id = l.id) AS tested
FROM lots l
LEFT JOIN station s ON s.id = l.id / {0} * {0} + 1
LEFT JOIN recipes c ON c.id = l.recipe_id
LEFT JOIN benches b ON b.id = l.bench_id
LEFT JOIN dispositions d ON d.id = (SELECT max(e.id) FROM dispositions e WHERE e.lot_id = l.id);

CREATE VIEW v_lot_classes AS
SELECT l.station, l.lot_id, l.lot, l.submission, l.part, l.supplier, l.is_virtual, p.class, p.standard, p.level,
       nullif(p.aql, 0) AS aql, p.severity, p.code, p.n, p.ac, p.re,
       (SELECT count(*) FROM first_verdicts v WHERE v.lot_id = p.lot_id AND v.position <= p.inspect) AS inspected,
       (SELECT count(*) FROM first_verdicts v
        WHERE v.lot_id = p.lot_id AND v.position <= p.inspect AND v.verdict <> 'pass' AND 1 = (
            SELECT CASE p.class WHEN 'major' THEN a.major ELSE a.minor END FROM v_attempts a
            WHERE a.attempt_id = v.attempt_id AND a.reviewed_verdict = 'fail')) AS defectives
FROM plans p JOIN v_lots l ON l.lot_id = p.lot_id;

CREATE VIEW v_switching AS
SELECT s.uuid AS station, e.id AS event_id, e.part, e.supplier, e.is_virtual, e.class, e.event, l.name AS lot,
       e.severity, e.discontinued, e.change, e.reason, e.person, e.recorded_at
FROM switching_events e
LEFT JOIN station s ON s.id = e.id / {0} * {0} + 1
LEFT JOIN lots l ON l.id = e.lot_id;
)sql";

}  // namespace

std::string reporting_views() {
    return fmt::format(attempt_views, ids_per_station, same_unit) + fmt::format(evidence_views, attempt_columns) +
           fmt::format(lot_views, ids_per_station);
}

}  // namespace panelcheck::db
