// Compiled alone: GCC lets a class of a header hold a file's private types only in the file that it was given.
#include "station/console/window.h"

#include <utility>

#include <GLFW/glfw3.h>
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl2.h>
#include <fmt/core.h>

#include "station/console/drawing/display_loss.h"
#include "station/console/drawing/keyboard.h"
#include "station/console/screens/screens.h"
#include "vocabulary/errors.h"

namespace panelcheck::console {
namespace {

using Clock = std::chrono::steady_clock;

/// Smooth to the eye, and leaves most of the processor to the test under software GL.
constexpr std::chrono::milliseconds frame_period{25};
/// A signal's handler cannot wake GLFW, so an idle window looks for one this often.
constexpr std::chrono::milliseconds idle_period{250};

std::string last_glfw_error() {
    const char* description = nullptr;
    glfwGetError(&description);
    return description != nullptr ? description : "no cause was given";
}

class Glfw {
public:
    Glfw() {
        if (glfwInit() != GLFW_TRUE) {
            throw InputError(fmt::format(
                "there is no display to open the console on ({}). 'panelcheck lot run' tests a lot without one",
                last_glfw_error()));
        }
    }
    ~Glfw() { glfwTerminate(); }
    Glfw(const Glfw&) = delete;
    Glfw& operator=(const Glfw&) = delete;
};

GLFWwindow* open_window(std::optional<WindowSize> size, bool full_screen) {
    GLFWmonitor* monitor = glfwGetPrimaryMonitor();
    const GLFWvidmode* mode = monitor != nullptr ? glfwGetVideoMode(monitor) : nullptr;
    const WindowSize desktop = mode != nullptr
                                   ? WindowSize{mode->width, mode->height}
                                   : WindowSize{static_cast<int>(design_width), static_cast<int>(design_height)};
    const WindowSize wanted = full_screen ? desktop : size.value_or(desktop);
    glfwWindowHint(GLFW_MAXIMIZED, size ? GLFW_FALSE : GLFW_TRUE);
    glfwWindowHint(GLFW_AUTO_ICONIFY, GLFW_FALSE);
    glfwWindowHint(GLFW_DEPTH_BITS, 0);
    glfwWindowHint(GLFW_STENCIL_BITS, 0);
    glfwWindowHintString(GLFW_X11_CLASS_NAME, "panelcheck");
    GLFWwindow* window =
        glfwCreateWindow(wanted.width, wanted.height, "panelcheck", full_screen ? monitor : nullptr, nullptr);
    if (window == nullptr) {
        throw StationError(
            fmt::format("the console's window cannot be opened ({}). It needs OpenGL, which the package "
                        "libgl1-mesa-dri gives to any display. 'panelcheck lot run' needs none",
                        last_glfw_error()));
    }
    glfwSetWindowSizeLimits(window, static_cast<int>(design_width / 2), static_cast<int>(design_height / 2),
                            GLFW_DONT_CARE, GLFW_DONT_CARE);
    glfwMakeContextCurrent(window);
    glfwSwapInterval(0);  // frames are paced here, and a hidden window must not block on the monitor
    return window;
}

class DearImGui {
public:
    explicit DearImGui(GLFWwindow* window) {
        ImGui::CreateContext();
        ImGui::GetIO().IniFilename = nullptr;
        ImGui_ImplGlfw_InitForOpenGL(window, true);
        ImGui_ImplOpenGL2_Init();
    }
    ~DearImGui() {
        ImGui_ImplOpenGL2_Shutdown();
        ImGui_ImplGlfw_Shutdown();
        ImGui::DestroyContext();
    }
    DearImGui(const DearImGui&) = delete;
    DearImGui& operator=(const DearImGui&) = delete;
};

}  // namespace

class Window::Parts {
public:
    Parts(std::optional<WindowSize> size, bool full_screen)
        : window_(listen(open_window(size, full_screen))), imgui_(window_) {}

    bool turn(ConsoleState& state) {
        const bool moving = state.in_motion();
        const std::chrono::duration<double> wait = stale_ || moving ? next_frame_ - Clock::now() : idle_period;
        if (wait.count() > 0) {
            glfwWaitEventsTimeout(wait.count());
        } else {
            glfwPollEvents();
        }
        if (station::StopOnSignals::caught() && !state.closing()) {
            keyboard_.add(Key::quit);
        }
        for (const Input& input : keyboard_.take()) {
            state.handle(input);
            stale_ = true;
        }
        stale_ = state.update(Clock::now()) || stale_ || moving;
        if (!stale_ || Clock::now() < next_frame_) {
            return false;
        }
        // A frame that was late is made up for, so that the rate holds on a busy processor.
        next_frame_ = std::max(next_frame_ + frame_period, Clock::now());
        draw(state);
        return true;
    }

private:
    static Parts& of(GLFWwindow* window) { return *static_cast<Parts*>(glfwGetWindowUserPointer(window)); }

    /// Before ImGui adds its own callbacks, which call these.
    GLFWwindow* listen(GLFWwindow* window) {
        const auto redraw = [](GLFWwindow* source, auto...) { of(source).stale_ = true; };
        glfwSetWindowUserPointer(window, this);
        glfwSetKeyCallback(window, [](GLFWwindow* source, int key, int, int action, int modifiers) {
            of(source).keyboard_.on_key(key, action, modifiers);
        });
        glfwSetCharCallback(
            window, [](GLFWwindow* source, unsigned int character) { of(source).keyboard_.on_character(character); });
        glfwSetWindowCloseCallback(window, [](GLFWwindow* source) { of(source).keyboard_.add(Key::quit); });
        glfwSetCursorPosCallback(window, redraw);
        glfwSetCursorEnterCallback(window, redraw);
        glfwSetMouseButtonCallback(window, redraw);
        glfwSetScrollCallback(window, redraw);
        glfwSetFramebufferSizeCallback(window, redraw);
        glfwSetWindowRefreshCallback(window, redraw);
        return window;
    }

    void draw(ConsoleState& state) {
        int width = 0;
        int height = 0;
        glfwGetFramebufferSize(window_, &width, &height);
        const float scale = std::max(
            0.5F, std::min(static_cast<float>(width) / design_width, static_cast<float>(height) / design_height));
        if (fonts_.outdated(scale)) {
            ImGui_ImplOpenGL2_DestroyFontsTexture();
            fonts_.rebuild(scale);
        }
        ImGui_ImplOpenGL2_NewFrame();
        ImGui_ImplGlfw_NewFrame();
        ImGui::NewFrame();
        Canvas canvas(fonts_, textures_, scale);
        draw_console(canvas, state);
        ImGui::Render();

        // A frame that met new characters is drawn again once the fonts have them.
        stale_ = fonts_.outdated(scale);
        if (!stale_) {
            present(width, height);
            if (std::string title = state.title(); title != title_) {
                title_ = std::move(title);
                glfwSetWindowTitle(window_, title_.c_str());
            }
        }
        textures_.sweep();
        if (const std::function<void()> click = canvas.take_click()) {
            state.session.notice.clear();
            click();
            stale_ = true;
        }
        // A click that came and went between two frames still has to be seen to end.
        stale_ = stale_ || ImGui::IsMouseClicked(ImGuiMouseButton_Left);
    }

    void present(int width, int height) {
        const ImVec4 ground = ImGui::ColorConvertU32ToFloat4(colour::background);
        glViewport(0, 0, width, height);
        glClearColor(ground.x, ground.y, ground.z, 1);
        glClear(GL_COLOR_BUFFER_BIT);
        ImGui_ImplOpenGL2_RenderDrawData(ImGui::GetDrawData());
        glfwSwapBuffers(window_);
    }

    Glfw glfw_;
    Keyboard keyboard_;
    bool stale_ = true;
    GLFWwindow* window_;  // goes with glfw_
    Fonts fonts_;
    DearImGui imgui_;
    Textures textures_;
    Clock::time_point next_frame_;
    std::string title_;
};

Window::Window(std::optional<WindowSize> size, bool full_screen) : parts_(std::make_unique<Parts>(size, full_screen)) {}

Window::~Window() = default;

void Window::wake() {
    glfwPostEmptyEvent();
}

bool Window::turn(ConsoleState& state) {
    return parts_->turn(state);
}

void Window::run(ConsoleState& state) {
    const station::StopOnSignals close_in_order;
    const OnDisplayLoss power_down_first([&state] { state.session.end_workers(); });
    while (!state.closed()) {
        turn(state);
    }
}

}  // namespace panelcheck::console
