#include "nestflow/solver/detail/bottom_up.hpp"

namespace nestflow::detail {

template class BottomUp<GenKillMaps<WordSet, Direction::forward, Confluence::some_path>>;
template class BottomUp<GenKillMaps<WordSet, Direction::forward, Confluence::all_paths>>;
template class BottomUp<GenKillMaps<WordSet, Direction::backward, Confluence::some_path>>;
template class BottomUp<GenKillMaps<WordSet, Direction::backward, Confluence::all_paths>>;
template class BottomUp<GenKillMaps<FactSet, Direction::forward, Confluence::some_path>>;
template class BottomUp<GenKillMaps<FactSet, Direction::forward, Confluence::all_paths>>;
template class BottomUp<GenKillMaps<FactSet, Direction::backward, Confluence::some_path>>;
template class BottomUp<GenKillMaps<FactSet, Direction::backward, Confluence::all_paths>>;

}  // namespace nestflow::detail
