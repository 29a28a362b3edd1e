#pragma once

#include <cstddef>

// What a file may ask of us. A surface that can be solved on has under a million faces, and the
// volume mesh behind it some ten million cells. docs/reference/formats.md lists these limits.
namespace tdbem::io::limits {

inline constexpr size_t file_bytes = size_t{2} << 30;
/// The length of a pipe is unknown until it is in memory.
inline constexpr size_t piped_bytes = size_t{128} << 20;
inline constexpr size_t unpacked_bytes = size_t{1} << 30;
/// Past its first bytes, a file may unpack to this multiple of its size. Zeros give 400 or more.
inline constexpr size_t unpacked_ratio = 250;
inline constexpr size_t unpacked_bytes_at_any_ratio = size_t{64} << 20;
/// Of the formats that state no counts.
inline constexpr size_t lines = 20'000'000;
inline constexpr size_t line_bytes = size_t{1} << 20;
inline constexpr size_t word_bytes = 4096;

inline constexpr size_t points = 20'000'000;
inline constexpr size_t cells = 20'000'000;
inline constexpr size_t face_corners = 10'000;
/// On three walls of a structured grid.
inline constexpr size_t grid_wall_points = 500'000;
inline constexpr size_t groups = 100'000;
inline constexpr size_t groups_of_a_face = 100;

/// Of a structure's results. A complex vector counts twice.
inline constexpr size_t frames = 1'000'000;
inline constexpr size_t nodal_vectors = 50'000'000;
/// All files of a ParaView collection, each of which repeats the mesh.
inline constexpr size_t collection_bytes = size_t{8} << 30;

inline constexpr size_t rows = 20'000'000;
inline constexpr size_t columns = 100'000;

inline constexpr size_t replicated_cards = 100'000;
/// Abaqus: the members of all sets, and the ranges of them that instances and other sets copy.
inline constexpr size_t set_members = 200'000'000;
inline constexpr size_t copied_ranges = 4'000'000;
inline constexpr size_t included_files = 10'000;
inline constexpr size_t xml_items = 500'000;  ///< Tags and attributes.
/// Of XML elements, of included files and of Nastran's coordinate frames.
inline constexpr size_t nesting = 100;

}  // namespace tdbem::io::limits
