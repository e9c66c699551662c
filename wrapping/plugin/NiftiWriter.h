#ifndef ginterp_plugin_NiftiWriter_h
#define ginterp_plugin_NiftiWriter_h

namespace itk::detail::plugin
{
/** Replaces itk::NiftiImageIO by a subclass that compresses faster. */
void
RegisterNiftiWriter();
} // namespace itk::detail::plugin

#endif
