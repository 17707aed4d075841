#include "station/console/screens/screens.h"

namespace panelcheck::console {

void draw_sign_in(Canvas& canvas, Rect area, SignInState& sign_in) {
    constexpr float width = 520;
    Form& form = sign_in.form();
    const float text_height = canvas.wrapped_height(form.text, Type::body, width);
    Rect inside = area.centred(
        width, height_of(Type::large) + text_height + form_height(canvas, form, width) + button_height + 2 * padding);
    draw_panel(canvas, inside.inset(-36));
    canvas.text(inside.cut_top(height_of(Type::large)), form.title, Type::large, colour::text);
    canvas.paragraph(inside.cut_top(text_height, padding), form.text, Type::body, colour::muted);
    draw_button(canvas, inside.cut_bottom(button_height, gap), sign_in.actions().front());
    draw_form(canvas, inside, form);
}

}  // namespace panelcheck::console
