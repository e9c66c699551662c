#include "ginterp/KernelFile.h"

#include "fuzz/KernelParsers.h"
#include "base/TextFile.h"
#include "ginterp/KernelFamilies.h"
#include "kernels/KernelData.h"
#include "kernels/KernelChecks.h"
#include "kernels/file/KernelFormat.h"

#include <filesystem>
#include <fstream>
#include <random>
#include <set>

namespace ginterp::test
{
namespace
{
namespace fs = std::filesystem;

class KernelFile : public testing::Test
{
protected:
  KernelFile() { fs::create_directory(m_Folder); }
  ~KernelFile() override { fs::remove_all(m_Folder); }

  std::string
  Path(const std::string & name = "kernel.json") const
  {
    return (m_Folder / name).string();
  }

  Kernel
  Read(const std::string & bytes) const
  {
    std::ofstream(Path(), std::ios::binary) << bytes;
    return ReadKernelFile(Path());
  }

  Kernel
  ReadFields(const std::string & fields) const
  {
    return Read(R"({"format": "ginterp-kernel", "version": 1, )" + fields + "}");
  }

  fs::path m_Folder{ fs::temp_directory_path() / ("ginterp-kernel-file-" + std::to_string(std::random_device()())) };
};

std::string
ToUtf16(const std::u16string & text, bool bigEndian)
{
  std::string bytes;
  for (const char16_t unit : text)
  {
    bytes += static_cast<char>(bigEndian ? unit >> 8 : unit & 0xFF);
    bytes += static_cast<char>(bigEndian ? unit & 0xFF : unit >> 8);
  }
  return bytes;
}

TEST_F(KernelFile, EveryKernelSurvivesARoundTripExactly)
{
  std::vector<Kernel> kernels{ MakeOMOMS(15),
                               MakeMOMS(2, { 1, 0.1 }),
                               Kernel::FromPieces({ { 1, 5e-324 } }, "\"<é>\\") };
  for (const std::string & name : Kernel::GetNames())
  {
    kernels.push_back(Kernel::FromName(name));
  }
  for (const Kernel & kernel : kernels)
  {
    WriteKernelFile(kernel, Path());
    const Kernel read = KernelFromNameOrFile(Path());
    EXPECT_EQ(read, kernel);
    EXPECT_EQ(read.GetName(), kernel.GetName());
  }
  EXPECT_FALSE(IsNonSeparableKernelFile(Path()));
  EXPECT_REFUSED(ReadNonSeparableKernelFile(Path()), "'type'");
}

TEST_F(KernelFile, ANonSeparableKernelSurvivesToo)
{
  const NonSeparableKernel kernel(2, 1, { 0, 0, 0, 1.0 / 3, 0, 0, 1, -1, 0, 1, 0, -1, 1, -1, -1, 1 }, "plane");
  WriteKernelFile(kernel, Path());
  EXPECT_TRUE(IsNonSeparableKernelFile(Path()));
  EXPECT_TRUE(ReadNonSeparableKernelFile(Path()) == kernel);
  EXPECT_REFUSED(ReadKernelFile(Path()), "non-separable");
}

// Users keep such files, so these are never edited. A new version of the format gets a new folder.
TEST_F(KernelFile, VersionOneStaysReadable)
{
  const std::string folder = GINTERP_TEST_DIR "/kernels/version-1/";
  EXPECT_LT(Distance(ReadKernelFile(folder + "omoms3.json"), MakeOMOMS(3)), 1e-15);
  EXPECT_EQ(ReadKernelFile(folder + "omoms3.json").GetName(), "omoms3");
  EXPECT_EQ(ReadKernelFile(folder + "nearest.json"), Kernel::FromName("nearest"));
  EXPECT_EQ(ReadKernelFile(folder + "keys-by-hand.json"), MakeKeys());
  EXPECT_EQ(ReadKernelFile(folder + "asymmetric.json").Evaluate(-0.5), 0.25);
  EXPECT_EQ(ReadKernelFile(folder + "asymmetric.json").Evaluate(0.5), 0.75);

  // The product of that asymmetric kernel along x and the hat along y.
  const NonSeparableKernel plane = ReadNonSeparableKernelFile(folder + "non-separable.json");
  EXPECT_EQ(plane.Evaluate(-0.5, 0.25), 0.25 * 0.75);
  EXPECT_EQ(plane.Evaluate(0.5, -0.75), 0.75 * 0.25);
}

TEST_F(KernelFile, VersionTwoStaysReadable)
{
  const Kernel byAxis = ReadKernelFile(GINTERP_TEST_DIR "/kernels/version-2/by-axis.json");
  EXPECT_EQ(byAxis, detail::MakeByAxis({ MakeKeys(), MakeBSpline(1), Kernel::FromName("nearest") }));
  EXPECT_NE(byAxis, detail::MakeByAxis({ MakeKeys(), MakeBSpline(1), MakeBSpline(0) }));
  WriteKernelFile(byAxis, Path());
  EXPECT_EQ(ReadKernelFile(Path()), byAxis);
  EXPECT_REFUSED(byAxis.Evaluate(0), "for each axis");
  EXPECT_REFUSED(WriteKernelFile(Kernel::FromName("auto"), Path()), "until it meets an image");
  EXPECT_REFUSED(ReadFields(R"("type": "by-axis", "pieces": ["nearest"])"), "'version' must be 2");
}

TEST_F(KernelFile, ReadsWhatEditorsSave)
{
  const std::u16string text =
    u"{\"Format\": \"GINTERP-Kernel\",\r\n\"VERSION\": 1.0, // a note\r\n"
    u"\"Name\": \"\u00e9\U0001F600\", \"Type\": \"Separable\", \"Pieces\": [[0, 1], [1, -1]]}\r\n";
  for (const bool bigEndian : { false, true })
  {
    for (const std::u16string mark : { u"", u"\uFEFF" })
    {
      const Kernel kernel = Read(ToUtf16(mark + text, bigEndian));
      EXPECT_EQ(kernel, MakeBSpline(1));
      EXPECT_EQ(kernel.GetName(), "\xC3\xA9\xF0\x9F\x98\x80");
    }
  }
  EXPECT_EQ(Read("\xEF\xBB\xBF" + detail::FormatKernel(Kernel())), Kernel());
}

TEST_F(KernelFile, ARefusalNamesTheField)
{
  const std::pair<std::string, std::string> cases[] = {
    { R"("name": "x")", "'pieces' is missing" },
    { R"("peices": [[1]])", "Did you mean 'pieces'" },
    { R"("pieces": [[1]], "Pieces": [[2]])", "'Pieces' appears twice" },
    { R"("pieces": [[0, 1], [1, "-1"]])", "'pieces[1][1]' must be a number" },
    { R"("pieces": [1])", "'pieces[0]' must be a list" },
    { R"("pieces": [])", "'pieces' has 0 entries" },
    { R"("pieces": [[0]])", "'pieces': A kernel's pieces must not all be zero" },
    { R"("pieces": [[1e999]])", "field 'pieces', is too large" },
    { "\"comment\": \"1e999\",\n\"pieces\": [[1e999\n]]", "the number '1e999' on line 2," },
    { R"("pieces": [[[[[1]]]]])", "nesting limit of 4" },
    { R"("pieces": [[1e13]])", "'pieces[0][0]' must be from" },
    { R"("pieces": [[NaN]])", "line 1, in or after field 'pieces'" },
    { R"("pieces": [[1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1]])", "limit on the degree" },
    { R"("pieces": [[1]], "support": 2)", "field 'support' calls for 2" },
    { R"("pieces": [[0, 5]], "degree": 0)", "field 'degree' calls for 1" },
    { R"("pieces": [[1]], "support": 17)", "'support' must be from 1 to 16" },
    { R"("pieces": [[1]], "degree": 0.5)", "'degree' must be a whole number" },
    { R"("pieces": [[1]], "type": "radial")", "'type' must be" },
    { R"("pieces": [[2]], "type": "nearest")", "'pieces' must be [[1]]" },
    { R"("pieces": [[1]], "name": "a\u001b[2J")", "'name' must be one line" },
    { R"("pieces": {"a": 1})", "'pieces' must not hold an object" },
    { R"("type": "non-separable", "support": 3, "degree": 0)", "'support' must be even" },
    { "\"name\": \"caf\xE9 \"", "field 'name', is not UTF-8" },
    { "\"pieces\": " + std::string(100000, '['), "'pieces' is past the nesting limit" },
    { std::string(1 << 20, ' '), "size is past the limit" },
  };
  for (const auto & refusal : cases)
  {
    EXPECT_REFUSED(ReadFields(refusal.first), refusal.second);
  }
  EXPECT_REFUSED(Read(R"({"format": "ginterp-kernel", "version": 3, "new": 1})"), "'version' is past 2");
  EXPECT_REFUSED(Read("{}"), "'format' is missing");
  EXPECT_REFUSED(Read("[1]"), "one JSON object");
  EXPECT_REFUSED(Read(""), "ends too soon");
  EXPECT_REFUSED(Read(detail::FormatKernel(Kernel()) + std::string("\0x", 2)), "not text");
  EXPECT_REFUSED(ReadKernelFile(m_Folder.string()), "folder");
  EXPECT_REFUSED(KernelFromNameOrFile(Path("absent.json")), "absent.json");
  EXPECT_REFUSED(KernelFromNameOrFile("omom3"), "Did you mean 'omoms3'");
}

TEST_F(KernelFile, AFailedWriteLeavesTheEarlierFileAlone)
{
  WriteKernelFile(Kernel(), Path());
  EXPECT_REFUSED(WriteKernelFile(Kernel::FromPieces({ { 1.0 } }, "\xFF"), Path()), "not UTF-8");
  EXPECT_REFUSED(WriteKernelFile(Kernel(), Path("absent/kernel.json")), "folder does not exist");
  EXPECT_REFUSED(WriteKernelFile(Kernel(), m_Folder.string()), "folder");
  EXPECT_EQ(ReadKernelFile(Path()), Kernel());
  EXPECT_EQ(std::distance(fs::directory_iterator(m_Folder), {}), 1);
}

TEST_F(KernelFile, ALinkIsReplacedAndItsTargetLeftAlone)
{
  WriteKernelFile(MakeKeys(), Path("target.json"));
  for (const fs::perms mode : { fs::perms::owner_read, fs::perms::owner_read | fs::perms::owner_write })
  {
    fs::permissions(Path("target.json"), mode);
    std::error_code error;
    fs::create_symlink("target.json", Path(), error);
    if (error || !fs::is_symlink(Path()))
    {
      fs::permissions(Path("target.json"), fs::perms::owner_all);
      GTEST_SKIP() << "This system makes no symbolic links.";
    }
    WriteKernelFile(MakeBSpline(1), Path());
    EXPECT_FALSE(fs::is_symlink(Path()));
    EXPECT_NE(fs::status(Path()).permissions() & fs::perms::owner_write, fs::perms::none);
    EXPECT_EQ(ReadKernelFile(Path()), MakeBSpline(1));
    EXPECT_EQ(ReadKernelFile(Path("target.json")), MakeKeys());
    fs::remove(Path());
  }
}

/** Changes a digit, which mostly keeps a file valid, or flips a bit, or replaces a stretch with one of `donor`. */
void
Mutate(std::string & bytes, const std::string & donor, std::mt19937 & random)
{
  const auto below = [&](std::size_t count) { return random() % count; };
  const auto at = below(bytes.size() + 1);
  const auto kind = below(4);
  if (const auto digit = bytes.find_first_of("0123456789", at); kind < 2 && digit != std::string::npos)
  {
    bytes[digit] = static_cast<char>('0' + below(10));
  }
  else if (kind == 2 && at < bytes.size())
  {
    bytes[at] = static_cast<char>(bytes[at] ^ (1 << below(8)));
  }
  else
  {
    const auto removed = below(12);
    const auto from = below(donor.size());
    bytes.replace(at, removed, donor, from, below(12));
  }
}

TEST(KernelParsers, SurviveSeededMutations)
{
  std::set<std::string> seeds; // sorted, so that the sequence does not depend on the file system
  for (const char * folder :
       { GINTERP_TEST_DIR "/fuzz/seeds", GINTERP_TEST_DIR "/kernels/version-1", GINTERP_TEST_DIR "/kernels/version-2" })
  {
    for (const auto & entry : fs::directory_iterator(folder))
    {
      const std::string bytes = detail::ReadSmallFile(entry.path().string(), 1 << 16);
      EXPECT_TRUE(CheckKernelParsers(bytes)) << entry.path();
      seeds.insert(bytes);
    }
  }
  std::mt19937  random(1);
  const auto    pick = [&]() -> const std::string & { return *std::next(seeds.begin(), random() % seeds.size()); };
  constexpr int runs = 3000;
  int           accepted = 0;
  for (int run = 0; run < runs; ++run)
  {
    std::string bytes = pick();
    for (int change = 0; change <= run % 3; ++change)
    {
      Mutate(bytes, pick(), random);
    }
    ASSERT_NO_THROW(accepted += CheckKernelParsers(bytes)) << testing::PrintToString(bytes);
  }
  // Both the refusals and the code behind the parsers must be reached.
  EXPECT_GT(accepted, runs / 20);
  EXPECT_LT(accepted, runs - runs / 20);
}
} // namespace
} // namespace ginterp::test
