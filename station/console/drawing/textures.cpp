#include "station/console/drawing/textures.h"

#include <bit>
#include <utility>

#include <GL/gl.h>

namespace panelcheck::console {

Textures::~Textures() {
    for (const auto& [image, texture] : textures_) {
        glDeleteTextures(1, &texture.name);
    }
}

ImTextureID Textures::texture_of(const SharedImage& image) {
    Texture& texture = textures_[image];
    texture.used = true;
    if (texture.name == 0) {
        glGenTextures(1, &texture.name);
        glBindTexture(GL_TEXTURE_2D, texture.name);
        // Without mipmaps a display's pixel grid breaks into bands that look like faults.
        glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
        glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
        const bool grey = image->channels == 1;
        glTexImage2D(GL_TEXTURE_2D, 0, grey ? GL_LUMINANCE : GL_RGB, image->width, image->height, 0,
                     grey ? GL_LUMINANCE : GL_BGR, GL_UNSIGNED_BYTE, image->pixels.data());
    }
    return std::bit_cast<ImTextureID>(std::uintptr_t{texture.name});
}

void Textures::sweep() {
    for (auto entry = textures_.begin(); entry != textures_.end();) {
        if (std::exchange(entry->second.used, false)) {
            ++entry;
        } else {
            glDeleteTextures(1, &entry->second.name);
            entry = textures_.erase(entry);
        }
    }
}

}  // namespace panelcheck::console
