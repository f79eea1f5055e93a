#include "report/json.hpp"

#include <cstring>
#include <utility>

#include "report/escape.hpp"

namespace nestflow::report {
namespace {

// The names of a set analysis are escaped once, and a point only copies them.
class FactWriter {
 public:
  explicit FactWriter(driver::Facts& facts) : facts_(facts), sets_(dynamic_cast<driver::SetFacts*>(&facts)) {}

  void write(Output& out, Point point) {
    const FactSet* set = sets_ == nullptr ? nullptr : sets_->set(point);
    if (set == nullptr) return void(facts_.reached(point) ? out << facts_.data(point) : out << "null");
    // Most points have the value of the point written before them.
    if (last_ == nullptr || !(*set == *last_)) render(*set);
    last_ = set;
    out << '[' << rendered_ << ']';
  }

 private:
  // A copy of a fixed size is one instruction, and most names fit it.
  static constexpr std::size_t stride = 32;

  void quote_names() {
    StringOutput out;
    starts_.reserve(sets_->names().size() + 1);
    starts_.push_back(0);
    for (const std::string& name : sets_->names()) {
      out << JsonString{name} << ", ";
      starts_.push_back(out.size());
    }
    out.repeat(' ', stride);
    quoted_ = out.take();
    scratch_.resize(quoted_.size());
  }

  void render(const FactSet& set) {
    if (quoted_.empty()) quote_names();
    char* next = scratch_.data();
    sets_->for_each_name(set, [&](std::size_t k) {
      const char* name = quoted_.data() + starts_[k];
      const std::size_t size = starts_[k + 1] - starts_[k];
      size <= stride ? std::memcpy(next, name, stride) : std::memcpy(next, name, size);
      next += size;
    });
    rendered_ = {scratch_.data(), next == scratch_.data() ? next : next - 2};
  }

  driver::Facts& facts_;
  driver::SetFacts* sets_;
  std::string quoted_;
  std::vector<std::size_t> starts_;
  const FactSet* last_ = nullptr;
  std::string scratch_;
  std::string_view rendered_;
};

}  // namespace

Output& operator<<(Output& out, const driver::Data& data) {
  if (const auto* number = std::get_if<std::int64_t>(&data.held)) return out << *number;
  if (const auto* natural = std::get_if<std::uint64_t>(&data.held)) return out << *natural;
  if (const auto* text = std::get_if<std::string>(&data.held)) return out << JsonString{*text};
  std::string_view comma;
  if (const auto* list = std::get_if<driver::Data::List>(&data.held)) {
    out << '[';
    for (const driver::Data& item : *list) out << std::exchange(comma, ", ") << item;
    return out << ']';
  }
  if (const auto* record = std::get_if<driver::Bindings>(&data.held)) {
    out << '{';
    for (const auto& [name, value] : *record)
      out << std::exchange(comma, ", ") << JsonString{name} << ": " << value;
    return out << '}';
  }
  return out << "null";
}

void write_json_head(Output& out, const Program& program, std::string_view analysis,
                     std::string_view solver) {
  out << R"({"format": 1, "file": )" << JsonString{program.file} << R"(, "analysis": )"
      << JsonString{analysis} << R"(, "solver": )" << JsonString{solver} << R"(, "procedures": [)";
}

void write_json_procedure(Output& out, const Procedure& procedure, std::span<const Statement> statements,
                          driver::Facts& facts, bool first) {
  FactWriter writer(facts);
  out << (first ? "\n" : ",\n") << R"( {"name": )" << JsonString{procedure.name} << R"(, "exit": )";
  writer.write(out, procedure_exit);
  out << R"(, "statements": [)";
  std::string_view separator = "\n";
  for (const Statement s : statements) {
    const StatementSource& source = procedure.statements[s];
    out << std::exchange(separator, ",\n") << R"(  {"line": )" << source.start.line << R"(, "column": )"
        << source.start.column << R"(, "kind": ")" << source.kind << R"(", "labels": [)";
    std::string_view comma;
    for (const std::string& label : procedure.labels_of(s))
      out << std::exchange(comma, ", ") << JsonString{label};
    writer.write(out << R"(], "in": )", {s, Side::in});
    writer.write(out << R"(, "out": )", {s, Side::out});
    if (procedure.tree.has_test_point(s)) writer.write(out << R"(, "test": )", {s, Side::test});
    out << '}';
  }
  out << "]}";
}

void write_json_tail(Output& out, const driver::Bindings& channels,
                     std::span<const std::string_view> bounded) {
  out << ']';
  for (std::size_t k = 0; k < bounded.size(); ++k) {
    out << (k == 0 ? ",\n \"bounded\": [" : ", ") << JsonString{bounded[k]}
        << (k + 1 == bounded.size() ? "]" : "");
  }
  if (!channels.empty()) out << ",\n \"channels\": " << driver::Data{channels};
  out << "}\n";
}

}  // namespace nestflow::report
