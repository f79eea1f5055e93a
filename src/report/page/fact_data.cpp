#include "report/page/fact_data.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <utility>
#include <vector>

#include "report/escape.hpp"
#include "report/page/budget.hpp"

namespace nestflow::report {
namespace {

std::vector<Point> walk_round(const Tree& tree) {
  std::vector<Point> points;
  for (Statement s = 0; s < tree.size(); ++s) {
    points.push_back({s, Side::in});
    if (tree.has_test_point(s)) points.push_back({s, Side::test});
    for (Statement done = s; done != none && tree.end(done) == s + 1; done = tree.parent(done))
      points.push_back({done, Side::out});
  }
  return points;
}

void write_numbers(Output& out, const std::vector<Fact>& numbers) {
  std::string_view comma;
  out << '[';
  for (const Fact number : numbers) out << std::exchange(comma, ",") << number;
  out << ']';
}

class FactEncoder {
 public:
  FactEncoder(const Procedure& procedure, driver::Facts& facts)
      : procedure_(procedure),
        facts_(facts),
        bytes_((std::size_t{8} << 20) + (std::size_t{256} * procedure.tree.size())),
        work_((std::size_t{32} << 20) + (std::size_t{256} * procedure.tree.size())) {}

  std::string encode() {
    out_ << '{';
    if (const auto* sets = dynamic_cast<const driver::SetFacts*>(&facts_)) {
      const driver::SetProblem* problem = &sets->problem();
      write_names(problem->size(), [&](Fact fact) { return problem->name(fact); });
      write_set_changes(problem->size());
      if (problem->gen_kill()) write_maps(*problem);
    } else {
      write_listed_changes();
    }
    out_ << '}';
    return out_.take();
  }

 private:
  template <class Name>
  void write_names(std::size_t count, Name name) {
    out_ << R"("names":[)";
    for (Fact fact = 0; fact < count; ++fact) {
      const std::string text = name(fact);
      bytes_.spend(text.size());
      out_ << (fact == 0 ? "" : ",") << JsonString{text};
    }
    out_ << ']';
  }

  template <class Differ>
  void write_changes(Differ differ) {
    std::vector<Fact> changed;
    char separator = '[';
    out_ << R"("changes":)";
    for (const Point point : walk_round(procedure_.tree)) {
      out_ << std::exchange(separator, ',');
      if (!facts_.reached(point)) {
        out_ << "null";
        continue;
      }
      changed.clear();
      differ(point, changed);
      bytes_.spend(changed.size() * 4);
      changed.empty() ? void(out_ << '0') : write_numbers(out_, changed);
    }
    out_ << ']';
  }

  static FactSet without(FactSet set, const FactSet& others) {
    set.erase_all(others);
    return set;
  }

  void write_set_changes(std::size_t size) {
    FactSet last(size);
    out_ << ',';
    write_changes([&](Point point, std::vector<Fact>& changed) {
      const FactSet& set = *facts_.set(point);
      const auto add = [&](Fact fact) { changed.push_back(fact); };
      if (set == last) return;
      without(set, last).for_each(add);
      without(last, set).for_each(add);
      last = set;
    });
  }

  void write_listed_changes() {
    std::map<std::string, Fact, std::less<>> numbers;
    std::vector<std::string_view> names;
    std::vector<std::string_view> last;
    std::vector<std::string_view> differing;
    write_changes([&](Point point, std::vector<Fact>& changed) {
      const auto listed = facts_.list(point);
      work_.spend(listed.size() * 4);
      differing.clear();
      std::ranges::set_symmetric_difference(listed, last, std::back_inserter(differing));
      // `last` must outlive the list, so it views the map's keys.
      for (std::string_view& name : differing) {
        const auto [entry, added] = numbers.emplace(name, static_cast<Fact>(names.size()));
        if (added) names.emplace_back(entry->first);
        changed.push_back(entry->second);
        name = entry->first;
      }
      const std::vector<std::string_view> before = std::exchange(last, {});
      std::ranges::set_symmetric_difference(before, differing, std::back_inserter(last));
    });
    out_ << ',';
    write_names(names.size(), [&](Fact fact) { return std::string(names[fact]); });
  }

  std::vector<Fact> runs(const FactSet& set) {
    std::vector<Fact> bounds;
    std::size_t count = 0;
    set.for_each([&](Fact fact) {
      if (bounds.empty() || bounds.back() != fact) bounds.insert(bounds.end(), 2, fact);
      ++bounds.back();
      ++count;
    });
    work_.spend(count);
    bytes_.spend(bounds.size() * 4);
    return bounds;
  }

  // The facts stand without these, so a procedure that cannot afford them only lacks its summaries.
  void write_maps(const driver::SetProblem& problem) {
    const FactSet nothing(problem.size());
    FactSet everything = nothing;
    everything.insert(0, static_cast<Fact>(problem.size()));
    StringOutput maps;
    try {
      for (Action action = 0; action < procedure_.effects.actions(); ++action) {
        FactSet low = nothing;
        FactSet high = everything;
        problem.transfer(action, low);
        problem.transfer(action, high);
        maps << (action == 0 ? "" : ",");
        if (low == nothing && high == everything) {
          maps << '0';
          continue;
        }
        write_numbers(maps << '[', runs(low));
        write_numbers(maps << ',', runs(without(everything, high)));
        maps << ']';
      }
    } catch (const Error&) {
      return;
    }
    out_ << R"(,"maps":[)" << maps.take() << ']';
  }

  const Procedure& procedure_;
  driver::Facts& facts_;
  Budget bytes_;
  Budget work_;
  StringOutput out_;
};

}  // namespace

std::string fact_data(const Procedure& procedure, driver::Facts& facts) {
  return FactEncoder(procedure, facts).encode();
}

}  // namespace nestflow::report
