#pragma once

#include <map>

#include <imgui.h>

#include "station/console/work/image.h"

namespace panelcheck::console {

/// The images that are on the graphics card. It needs the window's context for as long as it lives.
class Textures {
public:
    Textures() = default;
    ~Textures();
    Textures(const Textures&) = delete;
    Textures& operator=(const Textures&) = delete;

    ImTextureID texture_of(const SharedImage& image);
    /// Frees those that were not asked for since the last call.
    void sweep();

private:
    struct Texture {
        unsigned int name = 0;
        bool used = false;
    };

    std::map<SharedImage, Texture> textures_;
};

}  // namespace panelcheck::console
