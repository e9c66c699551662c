// In Python the core's types are strings. A kernel is its name or the path of its file.

%define GINTERP_BY_NAME(Type, parse)
%typemap(in) Type (std::optional<Type> value) {
  if (!ParseName($input, parse, value)) SWIG_fail;
  $1 = *value;
}
%typemap(in) const Type & (std::optional<Type> value) {
  if (!ParseName($input, parse, value)) SWIG_fail;
  $1 = &*value;
}
%typecheck(SWIG_TYPECHECK_STRING) Type, const Type & {
  $1 = PyUnicode_Check($input) || PyObject_HasAttrString($input, "__fspath__");
}
%typemap(out) Type {
  $result = NameOf<Type>($1);
}
%enddef

GINTERP_BY_NAME(ginterp::Kernel, ginterp::KernelFromNameOrFile)
GINTERP_BY_NAME(ginterp::NonSeparableKernel, ginterp::ReadNonSeparableKernelFile)
GINTERP_BY_NAME(ginterp::Boundary, ginterp::BoundaryFromName)
GINTERP_BY_NAME(ginterp::ResizeMethod, ginterp::ResizeMethodFromName)

%typemap(out) const ginterp::NonSeparableKernel & {
  $result = NameOf($1->GetName());
}

// These serve the module's other classes.
%ignore CheckSmoothness;
%ignore GetReader;
%ignore GetModel;
%ignore SetModel;
