#pragma once

#include "station/console/state/session.h"

namespace panelcheck::console {

/// Shown while the session has no person.
class SignInState final : public ScreenState {
public:
    SignInState(Session& session, std::function<void()> signed_in)
        : session_(session), signed_in_(std::move(signed_in)) {}

    void enter() override;
    std::vector<Action> actions() override;
    void handle(const Input& input) override { form_->handle(input); }
    std::string status() const override;

    Form& form() { return *form_; }

private:
    void submit();

    Session& session_;
    std::function<void()> signed_in_;
    std::shared_ptr<Form> form_ = std::make_shared<Form>();
};

}  // namespace panelcheck::console
