#include "EPIC_Archive.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <exception>
#include <new>
#include <optional>
#include <vector>

#include "EPIC_BinaryReader.hpp"
#include "EPIC_FileError.hpp"
#include "text/EPIC_Words.hpp"

namespace epic::io {
namespace {

constexpr std::size_t mostMembers = 10000;

constexpr std::string_view zipMagic = "PK\x03\x04";

bool needsLibarchive(ByteSource& source) {
  constexpr std::size_t tarMagicOffset = 257;
  const std::string_view start = source.peek(tarMagicOffset + 5);
  if (isNumpyArchive(start)) return false;
  if (start.size() > tarMagicOffset && start.substr(tarMagicOffset) == "ustar" &&
      start.find('\0') != std::string_view::npos) {
    return true;
  }
  const std::array<std::string_view, 4> zipXzZstdBzip2{zipMagic, "\xfd\x37zXZ", "\x28\xb5\x2f\xfd", "BZh"};
  return std::any_of(zipXzZstdBzip2.begin(), zipXzZstdBzip2.end(),
                     [start](std::string_view magic) { return startsWith(start, magic); });
}

/// The bytes of the member that nextMember() last returned.
class ArchiveSource : public ByteSource {
 public:
  explicit ArchiveSource(SourcePtr packed)
      : ByteSource(packed->name(), packed->limit()), packed_(std::move(packed)) {
    if (!archive_) throw std::bad_alloc();
    archive_read_support_filter_bzip2(archive_.get());
    archive_read_support_filter_xz(archive_.get());
    archive_read_support_filter_zstd(archive_.get());
    archive_read_support_format_tar(archive_.get());
    archive_read_support_format_zip_streamable(archive_.get());
    archive_read_support_format_raw(archive_.get());
    if (archive_read_open(archive_.get(), this, nullptr, supply, nullptr) != ARCHIVE_OK) fail();
  }

  /// The next regular file's name, which is empty where the "archive" is a single compressed file.
  std::optional<std::string> nextMember() {
    for (;;) {
      archive_entry* entry = nullptr;
      const int status = archive_read_next_header(archive_.get(), &entry);
      if (status == ARCHIVE_EOF) return std::nullopt;
      if (status != ARCHIVE_OK && status != ARCHIVE_WARN) fail();
      if (archive_format(archive_.get()) == ARCHIVE_FORMAT_RAW) return "";
      if (++members_ > mostMembers) {
        throw FileError(packed_->name(),
                        "the archive has more than " + std::to_string(mostMembers) + " members");
      }
      const char* path = archive_entry_pathname(entry);
      std::string member = path != nullptr && *path != '\0' ? path : "unnamed";
      rename(packed_->name() + ":" + printable(member));
      checkSize(archive_entry_size(entry));
      // Skipping a member unpacks it too.
      claimed_ += std::min(std::max<std::int64_t>(archive_entry_size(entry), 0), INT64_MAX - claimed_);
      checkSize(claimed_);
      if (archive_entry_filetype(entry) == AE_IFREG) return member;
    }
  }

  /// The checksum of a compressed archive is at its very end.
  void checkToEndAfterMember() { isLastMember_ = true; }

 private:
  std::size_t produce(char* target, std::size_t size) override {
    const la_ssize_t count = archive_read_data(archive_.get(), target, size);
    if (count < 0) fail();
    if (count == 0 && isLastMember_) packed_->drain();
    return static_cast<std::size_t>(count);
  }

  static la_ssize_t supply(archive* /*archive*/, void* context, const void** block) {
    auto& self = *static_cast<ArchiveSource*>(context);
    try {
      *block = self.input_.data();
      return static_cast<la_ssize_t>(self.packed_->read(self.input_.data(), self.input_.size()));
    } catch (...) {  // It must not unwind through C.
      self.supplyError_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  [[noreturn]] void fail() const {
    if (supplyError_) std::rethrow_exception(supplyError_);
    const char* reason = archive_error_string(archive_.get());
    throw FileError(packed_->name(), "the archive is damaged or truncated" +
                                         (reason != nullptr ? ": " + printable(reason) : std::string()));
  }

  SourcePtr packed_;
  std::vector<char> input_ = std::vector<char>(std::size_t{1} << 16);
  std::exception_ptr supplyError_;
  bool isLastMember_ = false;
  std::size_t members_ = 0;
  std::int64_t claimed_ = 0;
  std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), archive_read_free};
};

std::string_view baseName(std::string_view path) {
  return path.substr(path.rfind('/') + 1);
}

std::string_view withoutGz(std::string_view name) {
  return name.size() > 3 && name.substr(name.size() - 3) == ".gz" ? name.substr(0, name.size() - 3) : name;
}

bool hasMatrixExtension(std::string_view member) {
  const std::string name = lowerCase(withoutGz(member));
  const std::string extension = name.substr(name.rfind('.') + 1);
  return extension == "mtx" || extension == "mm" || extension == "rb" || extension == "hb" ||
         isHarwellBoeingType(extension) || startsWith(baseName(name), "out.");  // The last is KONECT's.
}

bool isNamedAfterItsFolder(std::string_view member, const std::string& suffix) {
  const std::size_t slash = member.rfind('/');
  if (slash == std::string_view::npos || !hasMatrixExtension(member)) return false;
  const std::string_view file = withoutGz(baseName(member));
  return file.substr(0, file.rfind('.')) == std::string(baseName(member.substr(0, slash))) + suffix;
}

struct Location {
  std::string file;
  std::string member;
};

/// The file is the longest part before a colon that exists.
Location locate(const std::string& path) {
  if (isOnDisk(path)) return {path, ""};
  for (auto colon = path.rfind(':'); colon != std::string::npos && colon > 0;
       colon = path.rfind(':', colon - 1)) {
    if (isOnDisk(path.substr(0, colon))) return {path.substr(0, colon), path.substr(colon + 1)};
  }
  return {path, ""};
}

/// What is left of `wanted` after the name of `member` and a colon; nothing if it names another.
std::optional<std::string> choiceWithin(std::string_view member, const std::string& wanted) {
  if (member.empty()) return wanted;
  for (const std::string_view name : {member, baseName(member)}) {
    if (wanted == name) return "";
    if (startsWith(wanted, std::string(name) + ":")) return wanted.substr(name.size() + 1);
  }
  return std::nullopt;
}

std::string listed(const std::vector<std::string>& members) {
  constexpr std::size_t shown = 8;
  std::string list;
  for (std::size_t i = 0; i < std::min(members.size(), shown); ++i) {
    list += (i > 0 ? ", " : "") + printable(members[i]);
  }
  return members.size() > shown ? list + ", ..." : list;
}

/// The member to take when a pass through the archive has met none that was wanted.
std::string onlyMatrix(const Location& location, const std::vector<std::string>& members) {
  if (members.empty()) throw FileError(location.file, "the archive holds no file");
  if (!location.member.empty()) {
    throw MissingFile(location.file, "the archive has no member " + inQuotes(location.member) +
                                         "; it holds " + listed(members));
  }
  std::vector<std::string> matrices;
  std::copy_if(members.begin(), members.end(), std::back_inserter(matrices), hasMatrixExtension);
  if (matrices.empty()) matrices = members;
  if (matrices.size() > 1) {
    throw FileError(location.file, "the archive holds several files (" + listed(matrices) +
                                       "); choose one, as in " + location.file + ":" +
                                       printable(matrices[0]));
  }
  if (!canBeReadTwice(location.file)) {
    throw FileError(location.file, "an archive in a pipe needs its member named: " + printable(matrices[0]));
  }
  return matrices[0];
}

/// Null where no member is the wanted one; `passed` then lists them all.
SourcePtr openMember(const Location& location, const std::string& suffix, std::int64_t limit,
                     std::string& choice, std::vector<std::string>& passed) {
  SourcePtr file = openFile(location.file, limit);
  choice = location.member;
  if (!needsLibarchive(*file)) return file;
  auto archive = std::make_unique<ArchiveSource>(std::move(file));
  while (const auto member = archive->nextMember()) {
    const auto within = choiceWithin(*member, location.member);
    if (within || (location.member.empty() && isNamedAfterItsFolder(*member, suffix))) {
      choice = within.value_or("");
      archive->checkToEndAfterMember();
      return gunzipped(std::move(archive));
    }
    if (!startsWith(baseName(*member), ".")) passed.push_back(*member);  // macOS adds a ._x for every x.
  }
  return nullptr;
}

}  // namespace

std::string fileBehind(const std::string& path) {
  return locate(path).file;
}

bool canBeReadTwice(const std::string& path) {
  struct stat status {};
  return ::stat(fileBehind(path).c_str(), &status) != 0 || S_ISREG(status.st_mode);
}

bool isOnDisk(const std::string& path) {
  return ::access(path.c_str(), F_OK) == 0;
}

bool isNumpyArchive(std::string_view start) {
  constexpr std::size_t nameLengthOffset = 26;
  constexpr std::size_t nameOffset = 30;
  if (!startsWith(start, zipMagic) || start.size() < nameOffset) return false;
  const std::size_t length = unsignedFrom(start.substr(nameLengthOffset, 2), ByteOrder::little);
  return endsWith(start.substr(nameOffset, length), ".npy");
}

void forEachMember(SourcePtr archive, const std::function<void(const std::string&, ByteSource&)>& visit) {
  ArchiveSource members(std::move(archive));
  while (const auto member = members.nextMember()) {
    visit(*member, members);
    members.drain();
  }
}

SourcePtr openBytes(const std::string& path, const std::string& suffix, std::int64_t limit,
                    std::string& choice) {
  Location location = locate(path);
  std::vector<std::string> passed;
  SourcePtr source = openMember(location, suffix, limit, choice, passed);
  if (!source) {
    location.member = onlyMatrix(location, passed);
    source = openMember(location, suffix, limit, choice, passed);
  }
  if (!source) throw FileError(path, "the archive changed while it was read");
  return source;
}

SourcePtr openText(const std::string& path, std::int64_t limit) {
  std::string choice;
  SourcePtr source = openBytes(path, "", limit, choice);
  if (!choice.empty())
    throw FileError(source->name(), "not an archive, so it has no member " + inQuotes(choice));
  return decoded(std::move(source));
}

}  // namespace epic::io
