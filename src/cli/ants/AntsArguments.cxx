#include "cli/ants/AntsArguments.h"

#include "base/Text.h"

#include <algorithm>
#include <utility>

namespace ginterp::cli
{
namespace
{
struct AntsFlag
{
  const char * letter;
  const char * name;
  const char * help;
};

constexpr AntsFlag AntsFlags[]{
  { "-d", "dimensionality", "2, 3 (default) or 4, without the time of a series" },
  { "-e",
    "input-image-type",
    "0 scalar (default), 1 vector, 2 tensor, 3 time-series,\n4 multichannel, 5 five-dimensional, 6 physical-vector" },
  { "", "time-index", "With -e 3: only this frame, counted from 0" },
  { "-i", "input", "The image to resample" },
  { "-r", "reference-image", "The image whose grid the output takes" },
  { "-o",
    "output",
    "FILE; [FILE,1] or DisplacementField[FILE] for the chain as\na field; Linear[FILE] or Linear[FILE,1] for it as a "
    "matrix" },
  { "-n",
    "interpolation",
    "Linear (default), NearestNeighbor, BSpline[ORDER],\nGaussian[SIGMA,ALPHA], MultiLabel, "
    "GenericLabel,\nLanczosWindowedSinc and the other windows; or a kernel\nof ours, such as omoms3" },
  { "",
    "bounded",
    "No overshoot: 1 keeps each result within the range of the\nsamples around it. ANTs lacks this flag" },
  { "-t",
    "transform",
    "FILE, [FILE,1] for its inverse, identity, or\n[FIXED,MOVING,0|1|2]. The first acts first on a point" },
  { "-u", "output-data-type", "char, uchar, short, int, float, double or default" },
  { "-f", "default-value", "The value outside the input; default 0" },
  { "", "float", "1 computes and writes float, not double" },
  { "-z", "static-cast-for-R", "Has no effect" },
  { "-v", "verbose", "1 shows a progress bar on a terminal" },
  { "-h", "help", "Print this help" }
};

/** Joins the words between brackets, and makes square brackets of the other kinds. */
std::vector<std::string>
JoinBrackets(const std::vector<std::string> & words)
{
  std::vector<std::string> joined;
  std::ptrdiff_t           depth = 0;
  for (std::string word : words)
  {
    if (!word.empty() && Contains("{(<", word.substr(0, 1)))
    {
      word.front() = '[';
    }
    if (!word.empty() && Contains("})>", word.substr(word.size() - 1)) && (depth > 0 || word.front() == '['))
    {
      word.back() = ']';
    }
    (depth > 0 ? joined.back() : joined.emplace_back()) += word;
    depth += std::count(word.begin(), word.end(), '[') - std::count(word.begin(), word.end(), ']');
  }
  if (depth != 0)
  {
    Refuse("The brackets of ", Quote(joined.back()), " do not match.");
  }
  return joined;
}

AntsValue
ValueOf(const std::string & word)
{
  const auto open = word.find('[');
  if (open == std::string::npos || word.back() != ']')
  {
    return { word, {} };
  }
  auto parameters = Split(word.substr(open + 1, word.size() - open - 2), ',');
  std::transform(parameters.begin(), parameters.end(), parameters.begin(), Trim);
  return { word.substr(0, open), parameters };
}
} // namespace

AntsArguments::AntsArguments(const std::vector<std::string> & words)
{
  for (const AntsFlag & flag : AntsFlags)
  {
    m_Values[flag.name];
  }
  std::vector<AntsValue> * values = nullptr;
  bool                     awaitsValue = false;
  for (const std::string & word : JoinBrackets(words))
  {
    if (word.rfind('-', 0) != 0 || ParseNumber(word))
    {
      if (values == nullptr)
      {
        Refuse(Quote(word), " follows no flag; see --help.");
      }
      (std::exchange(awaitsValue, false) ? values->back() : values->emplace_back()) = ValueOf(word);
      continue;
    }
    const auto * flag = std::find_if(std::begin(AntsFlags), std::end(AntsFlags), [&](const AntsFlag & candidate) {
      return word == candidate.letter || word == Concatenate("--", candidate.name);
    });
    if (flag == std::end(AntsFlags))
    {
      Refuse("The flag ", Quote(word), " is not known; see --help.");
    }
    values = &m_Values[flag->name];
    values->push_back({ "1", {} }); // what a flag without a value means
    awaitsValue = true;
  }
}

double
AntsArguments::Number(const std::string & flag, double otherwise) const
{
  const auto number = All(flag).empty() ? otherwise : ParseNumber(Get(flag).name);
  if (!number)
  {
    Refuse("--", flag, " is ", Quote(Get(flag).name), ", which is not a number.");
  }
  return *number;
}

std::string
AntsHelp()
{
  std::string help = "Resamples an image, with the flags of antsApplyTransforms.\n\n";
  for (const auto & [letter, name, text] : AntsFlags)
  {
    help += Concatenate(
      "  ", letter, *letter != 0 ? ", --" : "--", name, "\n      ", Join(Split(text, '\n'), "\n      "), "\n");
  }
  return help;
}
} // namespace ginterp::cli
