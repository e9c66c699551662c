// Gives Slicer's logic a module's description, which Python cannot. The SDK has SlicerExecutionModel's library but not
// its headers, so the few functions that this takes are declared here.

#include <cstddef>
#include <string>

class ModuleDescription
{
public:
  ModuleDescription();
  void
  SetType(const std::string & type);
  void
  SetTarget(const std::string & target);
  void
  SetLocation(const std::string & location);

  /** Far more than the real members take. */
  alignas(std::max_align_t) char members[1 << 14];
};

class ModuleDescriptionParser
{
public:
  int
  Parse(const std::string & xml, ModuleDescription & description);
};

class vtkSlicerCLIModuleLogic
{
public:
  void
  SetDefaultModuleDescription(const ModuleDescription & description);
};

/** Returns 0 on success. */
extern "C" int
Describe(vtkSlicerCLIModuleLogic * logic, const char * xml, const char * program)
{
  ModuleDescription description;
  const int         status = ModuleDescriptionParser().Parse(xml, description);
  description.SetType("CommandLineModule");
  description.SetTarget(program);
  description.SetLocation(program);
  logic->SetDefaultModuleDescription(description);
  return status;
}
