#include "ginterp/KernelFile.h"

#include "ginterp/KernelFamilies.h"
#include "kernels/KernelChecks.h"
#include "kernels/KernelFormat.h"

#include <filesystem>
#include <fstream>
#include <random>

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
  EXPECT_REFUSED(Read(R"({"format": "ginterp-kernel", "version": 2, "new": 1})"), "'version' is past 1");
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
  EXPECT_REFUSED(WriteKernelFile(Kernel(), Path("absent/kernel.json")), "folder that exists");
  EXPECT_REFUSED(WriteKernelFile(Kernel(), m_Folder.string()), "folder");
  EXPECT_EQ(ReadKernelFile(Path()), Kernel());
  EXPECT_EQ(std::distance(fs::directory_iterator(m_Folder), {}), 1);
}
} // namespace
} // namespace ginterp::test
