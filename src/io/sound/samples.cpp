#include "io/sound/samples.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <span>

#include "io/sound/sound_file.hpp"
#include "io/tables/table.hpp"
#include "io/text/limits.hpp"
#include "io/text/scanner.hpp"

namespace tdbem::io {
namespace {

template <class... Parts>
[[noreturn]] void refuse(const InputFile& file, const Parts&... parts) {
  fail(TDBEM_ERROR_FORMAT, as_utf8(file.path()), ": ", parts...);
}

bool is_wav(std::string_view bytes) {
  return bytes.size() >= 12 && is_one_of(bytes.substr(0, 4), "RIFF RIFX RF64") &&
         bytes.substr(8, 4) == "WAVE";
}

/// libsndfile reads as much as there is of a file that was cut off, and says nothing. Its decoders
/// for lossy codings may print.
void check_chunks(const InputFile& file) {
  constexpr size_t most_chunks = 1000;
  // Writers to a stream cannot know the length, and state about the largest there is.
  constexpr uint64_t least_open_length = 0x7FFF0000;
  const ByteOrder order = file.bytes().starts_with("RIFX") ? ByteOrder::big : ByteOrder::little;
  Scanner scanner(file, file.bytes());
  scanner.set_binary(order);
  scanner.bytes(12, "the header");
  std::optional<uint64_t> long_length;
  bool has_format = false;
  for (size_t i = 0; i < most_chunks; ++i) {
    const std::string_view name = scanner.bytes(4, "the samples");
    const uint64_t length = unsigned_from(scanner.bytes(4, "a chunk's length"), order);
    if (name == "data") {
      if (!has_format) scanner.fail("the samples come before their format");
      if (!long_length && length >= least_open_length) return;
      scanner.bytes(long_length.value_or(length),
                    text(long_length.value_or(length), " bytes of samples"));
      return;
    }
    const std::string_view chunk = scanner.bytes(length + length % 2, "the rest of a chunk");
    if (name == "ds64" && length >= 16) long_length = unsigned_from(chunk.substr(8, 8), order);
    if (name != "fmt " || length < 2) continue;
    constexpr uint64_t mpeg_layer_3 = 0x55;
    if (unsigned_from(chunk.substr(0, 2), order) == mpeg_layer_3)
      scanner.fail("the samples are coded as MP3; save them as PCM");
    has_format = true;
  }
  scanner.fail("the number of chunks is past the limit of ", most_chunks);
}

/// Lets libsndfile read from memory.
struct MemoryStream {
  std::string_view bytes;
  sf_count_t position = 0;

  static MemoryStream& of(void* user) { return *static_cast<MemoryStream*>(user); }
  static sf_count_t length(void* user) { return std::ssize(of(user).bytes); }
  static sf_count_t tell(void* user) { return of(user).position; }

  static sf_count_t seek(sf_count_t offset, int from, void* user) {
    const sf_count_t base = from == SEEK_SET ? 0 : from == SEEK_CUR ? tell(user) : length(user);
    return of(user).position = base + std::clamp(offset, -base, length(user) - base);
  }

  static sf_count_t read(void* out, sf_count_t count, void* user) {
    const auto copied = static_cast<sf_count_t>(
        of(user).bytes.copy(static_cast<char*>(out), std::max<sf_count_t>(count, 0), tell(user)));
    of(user).position += copied;
    return copied;
  }
};

Samples parse_wav(const InputFile& file) {
  check_chunks(file);
  MemoryStream stream{file.bytes()};
  SF_VIRTUAL_IO calls{MemoryStream::length, MemoryStream::seek, MemoryStream::read, nullptr,
                      MemoryStream::tell};
  SF_INFO info{};
  const SoundFile sound =
      open_sound([&] { return sf_open_virtual(&calls, SFM_READ, &info, &stream); },
                 TDBEM_ERROR_FORMAT, file.path());
  if (static_cast<size_t>(info.frames) > limits::rows)
    refuse(file, info.frames, " samples are past the limit of ", limits::rows);

  constexpr sf_count_t frames_at_once = 1024;
  const auto channels = static_cast<size_t>(info.channels);
  std::vector<double> buffer(frames_at_once * channels);
  Samples samples;
  while (const sf_count_t frames = sf_readf_double(sound.get(), buffer.data(), frames_at_once)) {
    for (sf_count_t i = 0; i < frames; ++i) {
      const auto frame = std::span(buffer).subspan(i * channels, channels);
      const size_t index = samples.values.size();
      if (!std::isfinite(frame[0])) refuse(file, "sample ", index, " is not finite");
      if (std::ranges::count(frame, frame[0]) != info.channels)
        refuse(file, "the ", channels,
               " channels differ, so the signal is ambiguous; save one of them alone");
      samples.times.push_back(static_cast<double>(index) / info.samplerate);
      samples.values.push_back(frame[0]);
    }
  }
  return samples;
}

Samples parse_csv(const InputFile& file) {
  const Table table = parse_table(file, 2);
  Samples samples;
  for (size_t row = 0; row < table.rows(); ++row) {
    const double time = table.values[2 * row];
    if (row > 0 && time <= samples.times.back())
      fail_in_row(file, table, row,
                  text("the times must rise, but ", time, " follows ", samples.times.back()));
    samples.times.push_back(time);
    samples.values.push_back(table.values[2 * row + 1]);
  }
  return samples;
}

}  // namespace

Samples parse_samples(const InputFile& file) {
  const bool is_sound = is_wav(file.bytes());
  if (!is_sound && is_one_of(extension_of(file.path()), "wav flac mp3 ogg aif aiff m4a"))
    refuse(file, "this is no WAV file, or it is cut off; signals are read from WAV and CSV");
  Samples samples = is_sound ? parse_wav(file) : parse_csv(file);
  if (samples.times.size() < 2)
    refuse(file, "a signal needs at least two samples, but the file holds ", samples.times.size());
  return samples;
}

}  // namespace tdbem::io
