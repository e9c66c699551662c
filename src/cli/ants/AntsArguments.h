#ifndef ginterp_cli_ants_AntsArguments_h
#define ginterp_cli_ants_AntsArguments_h

#include <map>
#include <string>
#include <vector>

namespace ginterp::cli
{
/** NAME, NAME[PARAMETER,...] or [PARAMETER,...]. */
struct AntsValue
{
  std::string              name;
  std::vector<std::string> parameters;

  /** Parameter `n`, or `otherwise`. */
  std::string
  At(std::size_t n, const std::string & otherwise = "") const
  {
    return n < parameters.size() ? parameters[n] : otherwise;
  }
};

/** The flags of antsApplyTransforms, by their long names. */
class AntsArguments
{
public:
  /** Throws an Error for a flag that it does not know, or a bracket that is not closed. */
  explicit AntsArguments(const std::vector<std::string> & words);

  const std::vector<AntsValue> &
  All(const std::string & flag) const
  {
    return m_Values.at(flag);
  }

  /** The last one counts. */
  AntsValue
  Get(const std::string & flag, const std::string & otherwise = "") const
  {
    return All(flag).empty() ? AntsValue{ otherwise, {} } : All(flag).back();
  }

  /** Throws an Error that names the flag unless it is a number. */
  double
  Number(const std::string & flag, double otherwise) const;

private:
  std::map<std::string, std::vector<AntsValue>> m_Values;
};

std::string
AntsHelp();
} // namespace ginterp::cli

#endif
