#pragma once

#include "station/console/state/rows.h"
#include "station/console/state/scan_reader.h"
#include "station/console/state/session.h"
#include "station/console/work/review_case.h"

namespace panelcheck::console {

/// Which part of a picture is looked at. The centre is in shares of its width and height, and a zoom of 1 fits it all.
struct Viewpoint {
    double x = 0.5;
    double y = 0.5;
    double zoom = 1;

    void pan(double by_x, double by_y);
    void magnify(double factor);
};

class ReviewState final : public ScreenState {
public:
    explicit ReviewState(Session& session) : session_(session) {}

    void enter() override;
    std::vector<Action> actions() override;
    void handle(const Input& input) override;
    std::string status() const override;

    /// The next enter() opens this attempt, in review or not.
    void look_at(db::Id attempt) { wanted_ = attempt; }

    bool loading() const { return loading_; }
    /// Null while there is none.
    const ReviewCase* shown() const { return case_.get(); }
    std::size_t frame() const { return frame_; }
    void show_frame(std::size_t frame) { frame_ = frame; }
    Viewpoint& viewpoint() { return viewpoint_; }

    /// The clauses with their limits, the findings, and what was not checked.
    Rows& grounds() { return grounds_; }
    /// Goes to the finding of the selected row, in the frame that shows it best.
    void follow_selection();
    std::optional<std::size_t> selected_finding() const;

private:
    void open(db::Id attempt);
    void show(std::shared_ptr<const ReviewCase> loaded);
    void open_next();
    void ask_for_ruling(Verdict verdict, Key key);

    Session& session_;
    std::vector<db::AttemptSummary> waiting_;
    std::optional<db::Id> wanted_;
    bool loading_ = false;
    int requests_ = 0;
    std::shared_ptr<const ReviewCase> case_;
    Rows grounds_;
    std::vector<std::optional<std::size_t>> row_findings_;
    bool followed_ = false;
    std::size_t frame_ = 0;
    Viewpoint viewpoint_;
    ScanReader scan_;
};

}  // namespace panelcheck::console
