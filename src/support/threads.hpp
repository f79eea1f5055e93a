// What the library's own code needs of its threads, beyond `parallel_for`.
#pragma once

#include <string>
#include <vector>

#include "nestflow/support/parallel.hpp"

namespace nestflow {

/// `cores`, or fewer if the control groups under the folder `root` say so.
std::uint64_t cores_within_quota(std::uint64_t cores, const std::string& root);

/// The threads that `Work::jobs` stands for.
std::size_t thread_limit(std::uint64_t jobs);

/// Starts the threads now, so that they are ready by the time the input has been read.
void start_threads(std::uint64_t jobs);

/// The items [first, end).
struct Chunk {
  std::size_t first = 0;
  std::size_t end = 0;
  std::size_t weight = 0;
};

/// The items in order, in runs that are worth handing to a thread.
std::vector<Chunk> make_chunks(const Work& work);

}  // namespace nestflow
