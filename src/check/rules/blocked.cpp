// The `blocked` rule of `check`.
#include "nestflow/concurrent/blocked.hpp"

#include "nestflow/check/check.hpp"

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
  const bool rendezvous = std::ranges::any_of(
      site.channels.values(), [&](std::uint32_t channel) { return program.channels[channel].rendezvous; });
  return std::string(rendezvous ? "no other process " : "no process ") +
         (blocked.has_partner ? "gets as far as a " + site_verb(!site.sends) : site_verb(!site.sends) + 's') +
         on_channels(program, site);
}

Finding blocked_finding(const Program& program, std::span<const Blocked> all, const Blocked& blocked) {
  const Site& site = blocked.site;
  const auto channels = site.channels.values();
  Finding finding{Rule::blocked, site_start(program, site),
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

}  // namespace

void find_blocked_sites(const Program& program, ProgramFindings& found) {
  if (program.channels.empty()) return;
  concurrent::Blockage blockage = concurrent::find_blocked(program);
  for (const Blocked& blocked : blockage.blocked) {
    found.findings.push_back(blocked_finding(program, blockage.blocked, blocked));
  }
  found.cut_off = std::move(blockage.cut_off);
}

}  // namespace nestflow::check
