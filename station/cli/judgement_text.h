#pragma once

#include <string>

#include "recipes/criteria/judgement.h"

namespace panelcheck::cli {

/// The verdict and its grounds, for a terminal.
std::string judgement_text(const Judgement& judgement);

}  // namespace panelcheck::cli
