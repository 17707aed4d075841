#include "vision/surface/surface.h"

#include <opencv2/imgproc.hpp>

#include "vision/coverage.h"
#include "vision/marks/extraction.h"
#include "vision/signal/groups.h"
#include "vision/signal/parallel.h"
#include "vision/signal/tiles.h"
#include "vision/surface/edge_damage.h"
#include "vision/surface/glass_map.h"

namespace panelcheck::vision {
namespace {

/// The cells around a flagged one that are looked at closely. Groups are twice this apart, so that none share any.
constexpr int halo_cells = 2;
/// Grains are told against the sound glass on either side of them, which takes more room.
constexpr int grains_halo_cells = 12;
/// The enclosure keeps reflections out, so a strong mark counts however it fades.
constexpr EdgeRule edge_rule{0.75, 0.5};

/// One way in which a blemish can show: lighter or darker, in one light.
struct View {
    const Exposure* exposure = nullptr;
    const GlassMap* map = nullptr;
    float sign = 1;
    double trust = 1;
};

/// The cells of a group at which a view shows something plainly.
struct Showing {
    View view;
    std::vector<cv::Point> pixels;
    float least = 0;  // the threshold where it shows best
    double merit = 0;
};

/// Looks at one group of flagged cells in the frames' own pixels.
class CloseLook {
public:
    CloseLook(const Group& group, const GlassGrid& grid, const cv::Mat1b& chipped, const BlurField& blur,
              cv::Rect frame, int halo = halo_cells)
        : group_(group), grid_(grid) {
        const cv::Rect cells = grown(cv::boundingRect(group), halo);
        cv::Mat1b near(cells.size(), 0);
        for (const cv::Point cell : group) {
            for (int y = cell.y - halo; y <= cell.y + halo; ++y) {
                std::fill_n(&near(y - cells.y, cell.x - halo - cells.x), 2 * halo + 1, 1);
            }
        }
        const cv::Rect on_glass = cells & cv::Rect({}, grid.size);
        around_ = grown(on_glass, 1) & cv::Rect({}, grid.size);
        if (!chipped.empty()) {
            near(on_glass - cells.tl()).setTo(0, chipped(on_glass));
        }
        const auto mm_at = [&](cv::Point cell) {
            return in_millimetres(grid.first + cv::Point2d((cell.x - 0.5) * grid.step.x, (cell.y - 0.5) * grid.step.y));
        };
        const Point low = mm_at(on_glass.tl());
        const Point high = mm_at(on_glass.br());
        area_ = grid.glass.mapping.bounds({low.x, low.y, high.x, high.y}) & frame;
        blur_ = blur.at((area_.tl() + area_.br()) / 2);
        tiles_ = tiles_of({{}, area_.size()}, 80,
                          [&](cv::Point2d at) { return grid.to_cell(at + cv::Point2d(area_.tl())); });
        allowed_ = cv::Mat1b(area_.size(), 0);
        const cv::Rect2f usable =
            cv::Rect2f(cv::Point2f(on_glass.tl()) - cv::Point2f(0.49F, 0.49F),
                       cv::Point2f(on_glass.br()) - cv::Point2f(0.51F, 0.51F)) &
            cv::Rect2f(0, 0, static_cast<float>(grid.size.width - 1), static_cast<float>(grid.size.height - 1));
        for (const Tile& tile : tiles_) {
            tile.walk_rows([&](int y, cv::Range cols, cv::Point2f cell) {
                std::uint8_t* __restrict row = allowed_[y];
                for (int x = cols.start; x < cols.end; ++x, cell += tile.across) {
                    row[x] = usable.contains(cell) ? near(cv::Point(cell) - cells.tl()) : 0;
                }
            });
        }
        find_surround();
    }

    /// The best view first; another only for what the marks found so far do not explain.
    std::vector<Mark> marks(const std::vector<View>& views) const {
        std::vector<Showing> showings;
        showings.reserve(views.size());
        for (const View& view : views) {
            showings.push_back(showing_of(view));
        }
        std::stable_sort(showings.begin(), showings.end(),
                         [](const Showing& a, const Showing& b) { return a.merit > b.merit; });
        std::vector<Mark> found;
        cv::Mat1b unexplained(area_.size(), 1);
        for (const Showing& showing : showings) {
            if (std::none_of(showing.pixels.begin(), showing.pixels.end(),
                             [&](cv::Point at) { return unexplained(at) != 0; })) {
                continue;
            }
            for (Mark& mark : new_parts(extract(showing, unexplained), unexplained)) {
                mark.paint(unexplained, area_.tl(), 2 * blur_.sigma + bin_px + 1, 0);
                add(std::move(mark), showing.least, found);
            }
        }
        return found;
    }

    /// Puts the streaks and pits that the group shows in that view's light, either way, in place of their pieces.
    void gather(const View& view, std::vector<Mark>& marks) const {
        const GlassMap& map = *view.map;
        std::vector<float> thresholds(group_.size());
        std::ranges::transform(group_, thresholds.begin(), [&](cv::Point cell) { return map.threshold(cell); });
        ContrastPatch patch = patch_of(view, median(thresholds), read(view));
        patch.contrast *= -1;
        patch.bright = !patch.bright;
        take_off(map.allowance(around_, -view.sign), patch.contrast);
        // Noise and the module's own texture have grains too, but they cancel in the cells.
        const auto believed = [&](const Mark& mark) {
            const bool line = mark.shape == Mark::Shape::line;
            // Untaught, what is left of a film's faint edge near a corner looks just like a faint scratch.
            if (grid_.taught == nullptr && runs_along_edge(mark) &&
                !grid_.active.contains(grid_.to_cell(mark.centre))) {
                return false;
            }
            const cv::Rect bounds = mark.bounds(bin_px);
            const auto bears_out = [&](cv::Point cell) {
                const cv::Point2f pixel = grid_.to_pixel(cell);
                return (line || std::abs(map.departure(cell)) > map.threshold(cell)) && bounds.contains(pixel) &&
                       mark.distance_to(pixel) < bin_px / 2.0;
            };
            return static_cast<double>(std::ranges::count_if(group_, bears_out)) > mark.length.value / bin_px / 2 &&
                   !is_modules_own(mark, map, patch.least);
        };
        gather_grains(patch, smoothed(patch.contrast), longest_gap_px(Millimetres(grid_.pixel_mm)), marks, believed);
    }

private:
    /// The first and last allowed pixel of some rows, where those are not at the glass's edge.
    void find_surround() {
        for (int y = 0; y < allowed_.rows; y += allowed_.rows / 12 + 1) {
            const std::span row(allowed_[y], allowed_.cols);
            const auto first = std::find(row.begin(), row.end(), 1);
            if (first == row.end()) {
                continue;
            }
            for (const auto x : {first - row.begin(), row.rend() - std::find(row.rbegin(), row.rend(), 1) - 1}) {
                const cv::Point at(static_cast<int>(x), y);
                if (grid_.glass.depth_of(area_.tl() + at) > grid_.inset_mm + grid_.step.x) {
                    surround_.push_back(at);
                } else {
                    surrounded_ = false;
                }
            }
        }
    }

    Showing showing_of(const View& view) const {
        Showing showing{view};
        float best = 0;
        for (const cv::Point cell : group_) {
            const float departure = view.sign * view.map->departure(cell);
            if (departure <= view.map->threshold(cell)) {
                continue;
            }
            if (const cv::Point pixel = grid_.to_pixel(cell); area_.contains(pixel)) {
                showing.pixels.push_back(pixel - area_.tl());
                // A clipped mark looks larger than it is.
                showing.merit +=
                    std::log1p(departure / view.map->noise()) * (view.exposure->clipped(pixel) ? 0.1 : 1) * view.trust;
                showing.least = departure > best ? view.map->threshold(cell) : showing.least;
                best = std::max(best, departure);
            }
        }
        return showing;
    }

    /// Level, where the light is the same all around the group. Elsewhere the map's, set level with that light.
    cv::Mat1f ground_under(const cv::Mat1f& light, const GlassMap& map, float least) const {
        cv::Mat1f ground(area_.size());
        std::vector<float> around;
        around.reserve(surround_.size());
        for (const cv::Point at : surround_) {
            around.push_back(light(at));
        }
        const bool ridged = grid_.taught != nullptr || std::any_of(group_.begin(), group_.end(),
                                                                   [&](cv::Point cell) { return map.on_ridge(cell); });
        if (surrounded_ && !ridged && quantile(around, 0.9) - quantile(around, 0.1) < least) {
            std::fill_n(ground[0], ground.total(), median(around));
            return ground;
        }
        for (const Tile& tile : tiles_) {
            resample(map.ground(), tile, ground);
        }
        around.clear();
        for (const cv::Point at : surround_) {
            if (!map.on_ridge(grid_.to_cell(area_.tl() + at))) {
                around.push_back(light(at) - ground(at));
            }
        }
        std::for_each(ground[0], ground[0] + ground.total(),
                      [offset = median(around)](float& value) { value += offset; });
        return ground;
    }

    void take_off(const cv::Mat1f& allowance, cv::Mat1f& contrast) const {
        if (allowance.empty() || cv::countNonZero(allowance) == 0) {
            return;
        }
        cv::Mat1f allowed(area_.size());
        for (Tile tile : tiles_) {
            tile.first -= cv::Point2f(around_.tl());
            resample(allowance, tile, allowed);
        }
        std::transform(contrast[0], contrast[0] + contrast.total(), allowed[0], contrast[0],
                       [](float seen, float sound) { return seen - std::clamp(seen, 0.0F, sound); });
    }

    cv::Mat1f read(const View& view) const { return without_hot_pixels(view.exposure->read(area_)); }

    ContrastPatch patch_of(const View& view, float least, const cv::Mat1f& light) const {
        ContrastPatch patch{area_.tl(), ground_under(light, *view.map, least), {}, allowed_, {}, blur_, view.sign > 0};
        std::transform(patch.contrast[0], patch.contrast[0] + light.total(), light[0], patch.contrast[0],
                       [sign = view.sign](float flawless, float seen) { return sign * (seen - flawless); });
        take_off(view.map->allowance(around_, view.sign), patch.contrast);
        patch.noise = view.map->noise();
        patch.least = std::max(least, 5 * patch.noise);
        return patch;
    }

    std::vector<Mark> extract(const Showing& showing, const cv::Mat1b& seeds) const {
        const View& view = showing.view;
        const cv::Mat1f light = read(view);
        ContrastPatch patch = patch_of(view, showing.least, light);
        patch.seeds = seeds;
        std::vector<Mark> marks = extract_marks(patch, smoothed(patch.contrast));
        std::erase_if(marks, [&](const Mark& mark) {
            return is_sheen(mark, patch, light, edge_rule) || is_modules_own(mark, *view.map, patch.least);
        });
        return marks;
    }

    /// A line that is traced from an unexplained place may run on along one that another view has shown.
    std::vector<Mark> new_parts(std::vector<Mark> marks, const cv::Mat1b& unexplained) const {
        const auto is_new = [&](cv::Point2f at) {
            return !area_.contains(at) || unexplained(cv::Point(at) - area_.tl()) != 0;
        };
        std::vector<Mark> parts;
        for (Mark& mark : marks) {
            if (mark.shape != Mark::Shape::line || std::all_of(mark.path.begin(), mark.path.end(), is_new)) {
                parts.push_back(std::move(mark));
                continue;
            }
            for (auto first = mark.path.begin(); first != mark.path.end();) {
                const auto end = std::find_if_not(first, mark.path.end(), is_new);
                if (end - first >= 3) {
                    Mark& part = parts.emplace_back(mark);
                    part.path.assign(first, end);
                    part.follow_path();
                }
                first = std::find_if(end, mark.path.end(), is_new);
            }
        }
        return parts;
    }

    bool runs_along_edge(const Mark& mark) const {
        const cv::Rect2d cells = extent_of(mark.path, [&](cv::Point2d pixel) { return grid_.to_cell(pixel); });
        return mark.shape == Mark::Shape::line && std::min(cells.width, cells.height) < halo_cells;
    }

    bool is_modules_own(const Mark& mark, const GlassMap& map, float least) const {
        if (grid_.taught != nullptr) {
            const auto sways = [&](cv::Point2f pixel) { return map.may_sway(grid_.to_cell(pixel), mark.contrast); };
            return runs_along_edge(mark) && std::ranges::all_of(mark.path, sways);
        }
        // Untaught, the ground is too coarse to cancel a ridge, the pads' stripes or the grid of dots.
        const cv::Point cell = grid_.to_cell(mark.centre);
        if (cv::Rect({}, grid_.size).contains(cell) && cell.y >= grid_.pad_row &&
            mark.contrast < 0.75 * map.threshold(cell)) {
            return true;
        }
        const Path& course = mark.shape == Mark::Shape::line ? mark.path : mark.outline;
        const auto between_dots = [&](cv::Point2f pixel) { return grid_.between_dots(pixel); };
        if (mark.shape != Mark::Shape::spot && mark.contrast < 1.5 * least &&
            10 * std::count_if(course.begin(), course.end(), between_dots) > 8 * std::ssize(course)) {
            return true;
        }
        const auto on_ridge = [&](cv::Point2f pixel) { return map.on_ridge(grid_.to_cell(pixel)); };
        return mark.width.value < 1.5 * bin_px &&
               10 * std::count_if(mark.path.begin(), mark.path.end(), on_ridge) > 8 * std::ssize(mark.path);
    }

    /// A particle's outline alone may shine in the dark field, and a bubble's middle be a little lighter or darker.
    static void add(Mark mark, float least, std::vector<Mark>& found) {
        for (Mark& other : found) {
            if (mark.shape != Mark::Shape::line && mark.fills(other)) {
                if (mark.shape == Mark::Shape::spot && !mark.bright && mark.contrast > 3 * least) {
                    other = std::move(mark);
                }
                return;
            }
        }
        found.push_back(std::move(mark));
    }

    const Group& group_;
    const GlassGrid& grid_;
    cv::Rect around_;  // cells
    cv::Rect area_;    // pixels
    Blur blur_;
    std::vector<Tile> tiles_;
    cv::Mat1b allowed_;
    std::vector<cv::Point> surround_;
    bool surrounded_ = true;  // by glass on all sides
};

/// The groups, linked across the gaps of a broken scratch, where that gives enough cells for a streak or a pit.
std::vector<Group> trains_of(const std::vector<Group>& groups, cv::Size cells) {
    constexpr int block = 4;  // cells; linking blocks is far quicker than linking cells as far apart
    constexpr int jump = 2;
    constexpr std::size_t least_cells = 16;
    cv::Mat1b blocks(cells / block + cv::Size(1, 1), 0);
    const auto block_of = [](cv::Point cell) { return cv::Point(cell.x / block, cell.y / block); };
    for (const Group& group : groups) {
        std::ranges::for_each(group, [&](cv::Point cell) { blocks(block_of(cell)) = 1; });
    }
    std::vector<Group> trains = take_groups(blocks, jump);
    cv::Mat1i train_at(blocks.size());
    for (int i = 0; i < std::ssize(trains); ++i) {
        std::ranges::for_each(std::exchange(trains[i], {}), [&](cv::Point at) { train_at(at) = i; });
    }
    for (const Group& group : groups) {
        std::ranges::copy(group, std::back_inserter(trains[train_at(block_of(group.front()))]));
    }
    std::erase_if(trains, [](const Group& train) { return train.size() < least_cells; });
    return trains;
}

/// Drops the trains that a few marks account for, as nearly all are. Grainy damage comes in many pieces.
void drop_plain_marks(std::vector<Group>& trains, const std::vector<Mark>& marks, const GlassGrid& grid) {
    constexpr double skirt_px = 1.5 * bin_px;
    constexpr std::size_t tries = 12;
    constexpr int few = 4;
    std::vector<cv::Rect> places(marks.size());
    std::ranges::transform(marks, places.begin(), [](const Mark& mark) { return mark.bounds(skirt_px); });
    std::erase_if(trains, [&](const Group& train) {
        std::vector<cv::Point2f> left(tries);
        for (std::size_t i = 0; i < tries; ++i) {
            left[i] = grid.to_pixel(train[(train.size() - 1) * i / (tries - 1)]);
        }
        const cv::Rect extent = cv::boundingRect(left);
        int holders = 0;
        for (std::size_t i = 0; i < marks.size() && holders < few; ++i) {
            const auto holds = [&](cv::Point2f pixel) { return marks[i].distance_to(pixel) < skirt_px; };
            holders += overlap(places[i], extent) && std::erase_if(left, holds) > 0 ? 1 : 0;
        }
        return left.empty();
    });
}

/// The one in whose light the cells depart most, either way.
const View& best_view_of(const Group& train, const std::vector<View>& views) {
    return *std::ranges::max_element(views, {}, [&](const View& view) {
        float merit = 0;
        for (const cv::Point cell : train) {
            merit += std::log1p(std::abs(view.map->departure(cell)) / view.map->threshold(cell));
        }
        return merit;
    });
}

/// Within so few blurs across, a bubble shows no clear centre, a short scratch no length, and two specks no gap.
bool has_no_shape(const Mark& mark, Blur blur) {
    return mark.shape == Mark::Shape::spot &&
           mark.width.value < 9 * std::sqrt(blur.sigma * blur.sigma + smoothing_variance);
}

void leave_out(const std::vector<NamedArea>& areas, const GlassGrid& grid, cv::Mat1b& flags) {
    for (const NamedArea& area : areas) {
        const cv::Rect2d mm = bare(area.box);
        flags(cv::Rect(cv::Point(grid.cell_at(mm.tl())), cv::Point(grid.cell_at(mm.br()))) & cv::Rect({}, grid.size))
            .setTo(0);
    }
}

/// A line is lost where sound modules differ by more than it shows, and may come out on the far side.
void join_across_room(std::vector<Mark>& marks, const GlassMap& map, const GlassGrid& grid) {
    const auto lost = std::stable_partition(marks.begin(), marks.end(), [&](const Mark& mark) {
        return mark.shape != Mark::Shape::line ||
               !(map.has_room_at(grid.to_cell(mark.path.front())) || map.has_room_at(grid.to_cell(mark.path.back())));
    });
    std::vector<Mark> joined = join_lines({lost, marks.end()}, 2 * longest_gap_px(Millimetres(grid.pixel_mm)));
    marks.erase(lost, marks.end());
    std::ranges::move(joined, std::back_inserter(marks));
}

/// No damage short of a shattered glass marks so much of it, chips aside.
bool is_another_type(const cv::Mat1b& flags, const GlassGrid& grid) {
    constexpr double most_share = 0.03;
    constexpr double always_possible_mm2 = 6;
    const double most = std::max(most_share * grid.size.area(), always_possible_mm2 / (grid.step.x * grid.step.y));
    return cv::countNonZero(flags) > most && cv::countNonZero(flags == GlassMap::plain) > most;
}

}  // namespace

Surface inspect_surface(const LightFrames& frames, const Glass& glass, const Mapping& display, const BlurField& blur,
                        const Geometry& geometry, bool coarse, const Taught* taught) {
    const Blur edge_blur = blur.at(glass.mapping.project(corners_of(glass.outline)[0]));
    const GlassGrid grid(glass, edge_blur, geometry, taught);
    const std::vector<LightFrame> lights = frames.present();
    EdgeDamage damage(lights, grid, edge_blur);
    const cv::Mat1b& chipped = damage.not_glass();
    std::vector<std::optional<GlassMap>> maps(lights.size());
    in_parallel(lights.size(),
                [&](std::size_t i) { maps[i].emplace(*lights[i].exposure, lights[i].light, grid, chipped); });
    std::vector<View> views;
    cv::Mat1b flags(grid.size, 0);
    for (std::size_t i = 0; i < lights.size(); ++i) {
        maps[i]->flag(flags);
        if (lights[i].light == Light::bright_field) {
            views.push_back({lights[i].exposure, &*maps[i], -1});
            // A bubble's middle may be lighter, and must not be taken for a spot before its rim has been seen.
            views.push_back({lights[i].exposure, &*maps[i], 1, 0.01});
        } else {
            views.push_back({lights[i].exposure, &*maps[i], 1});
        }
    }
    leave_out(geometry.not_inspected, grid, flags);
    if (taught != nullptr && is_another_type(flags, grid)) {
        return {.gaps = {{"chips, cracks, scratches, bubbles and surface spots",
                          "the glass does not look like what was taught. Check that the module is of that type, and "
                          "the lights; teach again if either has changed"}}};
    }
    std::vector<Group> groups = take_groups(flags, 2 * halo_cells, GlassMap::plain);
    std::vector<Group> faint_groups = take_groups(flags, 2 * halo_cells);
    for (std::vector<Group>* some : {&groups, &faint_groups}) {
        std::erase_if(*some, [&](const Group& group) {
            return std::none_of(maps.begin(), maps.end(), [&](const auto& map) { return map->has_edge_in(group); });
        });
    }
    Surface surface;
    surface.marks =
        join_lines(gather_in_parallel<Mark>(
                       groups.size(),
                       [&](std::size_t i) {
                           return CloseLook(groups[i], grid, chipped, blur, lights[0].exposure->bounds()).marks(views);
                       }),
                   longest_gap_px(Millimetres(grid.pixel_mm)));
    join_across_room(surface.marks, *maps.back(), grid);
    std::ranges::move(faint_groups, std::back_inserter(groups));
    std::vector<Group> trains = trains_of(groups, grid.size);
    drop_plain_marks(trains, surface.marks, grid);
    for (const Group& train : trains) {
        CloseLook(train, grid, chipped, blur, lights[0].exposure->bounds(), grains_halo_cells)
            .gather(best_view_of(train, views), surface.marks);
    }
    for (Mark& mark : surface.marks) {
        MarkKinds kinds = surface_kinds;
        if (mark.shape == Mark::Shape::line && damage.take_as_crack(mark, coarse)) {
            kinds.line = FindingKind::crack;
        }
        Finding& finding = surface.findings.emplace_back(finding_of(mark, kinds, display, &geometry));
        if (coarse && has_no_shape(mark, blur.at(mark.centre))) {
            finding.diameter->uncertainty = finding.diameter->value;  // as a spot, it may be nothing at all
        }
    }
    if (std::ranges::any_of(maps, [](const auto& map) { return map->stained(); })) {
        surface.gaps.push_back(
            {"scratches, bubbles and surface spots",
             "a large part of the glass is lighter or darker than the rest; clean it, or even out the light"});
    }
    damage.conclude(display, surface.findings, surface.gaps);
    note_unseen_places(geometry, taught, surface.findings, surface.gaps);
    return surface;
}

}  // namespace panelcheck::vision
