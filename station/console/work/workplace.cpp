#include "station/console/work/workplace.h"

namespace panelcheck::console {

Workplace::Workplace(Options options)
    : options_(std::move(options)), database_(options_.database, db::Access::create) {}

station::TestStation& Workplace::station(const Recipe& recipe) {
    if (!station_ || station_->recipe().text != recipe.text) {
        station_ = std::make_unique<station::TestStation>(bare_bench(recipe));
    }
    return *station_;
}

std::unique_ptr<fixtures::Bench> Workplace::bare_bench(const Recipe& recipe) {
    release();
    return fixtures::open_bench(options_.bench, recipe, options_.bus);
}

}  // namespace panelcheck::console
