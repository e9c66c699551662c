#ifndef ginterp_io_MachineMemory_h
#define ginterp_io_MachineMemory_h


namespace ginterp::io
{
/** The bytes of memory that this process may use at most, by the machine's size and the limits set on it. */
double
MachineMemory();
} // namespace ginterp::io

#endif
