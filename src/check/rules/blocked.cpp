// The `blocked` rule of `check`.
#include "nestflow/concurrent/blocked.hpp"

#include "check/rules.hpp"

namespace nestflow::check {
namespace {

using concurrent::Blocked;
using concurrent::Site;

Position site_start(const Program& program, const Site& site) {
  return program.procedures[site.process].statements[site.statement].start;
}

std::string site_verb(bool sends) { return sends ? "send" : "receive"; }

// " on 'a' or 'b'", or nothing if the channel is not known.
std::string on_channels(const Program& program, const Site& site) {
  std::string text;
  for (const std::uint32_t channel : site.channels.values()) {
    text.append(text.empty() ? " on '" : " or '").append(program.channels[channel].name) += '\'';
  }
  return text;
}

std::string why_blocked(const Program& program, const Blocked& blocked) {
  const Site& site = blocked.site;
  if (site.channels == concurrent::ChannelSet::top()) return "it is never given a channel";
  if (blocked.starved)
    return "it needs more " + site_verb(!site.sends) + 's' + on_channels(program, site) + " than can come";
  const bool rendezvous = std::ranges::any_of(
      site.channels.values(), [&](std::uint32_t channel) { return program.channels[channel].rendezvous; });
  return std::string(rendezvous ? "no other process " : "no process ") +
         (blocked.has_partner ? "gets as far as a " + site_verb(!site.sends) : site_verb(!site.sends) + 's') +
         on_channels(program, site);
}

Finding blocked_finding(const Program& program, std::span<const Blocked> all, const Blocked& blocked) {
  const Site& site = blocked.site;
  const auto channels = site.channels.values();
  Finding finding{site_start(program, site),
                  channels.size() == 1 ? program.channels[channels.front()].name : "",
                  "this " + site_verb(site.sends) + " can never complete: " + why_blocked(program, blocked)};
  for (const std::uint32_t k : blocked.others) {
    const Site& other = all[k].site;
    finding.message.append(finding.notes.empty() ? "; its blocking set also holds " : ", ") +=
        to_string(site_start(program, other));
    finding.notes.push_back({site_start(program, other),
                             "process '" + program.procedures[other.process].name + "' waits here to " +
                                 site_verb(other.sends) + on_channels(program, other)});
  }
  if (blocked.more) finding.message += " and more";
  return finding;
}

void report_blocked(Review& review) {
  if (review.blockage == nullptr) return;
  const std::vector<Blocked>& all = review.blockage->blocked;
  const auto process = [](const Blocked& blocked) -> std::size_t { return blocked.site.process; };
  for (const Blocked& blocked : std::ranges::equal_range(all, review.index, {}, process))
    review.findings.push_back(blocked_finding(*review.program, all, blocked));
}

}  // namespace

Rule blocked_rule() {
  return {"blocked", "A send or receive that is reached and can never complete",
          "A process waits here for ever, since no other gets as far as the matching send or receive. The "
          "notes show where the others wait. Add the missing partner, or change the order of the messages.",
          report_blocked};
}

}  // namespace nestflow::check
