#ifndef ginterp_plugin_PrivateMember_h
#define ginterp_plugin_PrivateMember_h

/** Some of ITK's filters have a setting with no getter, whose setter is not virtual. An explicit instantiation,
 * however, may name a private member. One of `Unlock` stores it as the library loads. */
namespace itk::detail::plugin
{
template <typename TClass, typename TMember>
inline TMember TClass::*UnlockedMember{};

template <typename TClass, typename TMember>
bool
StoreMember(TMember TClass::*member)
{
  UnlockedMember<TClass, TMember> = member;
  return true;
}

/** No two of a class's unlocked members may have the same type. */
template <auto... VMembers>
struct Unlock
{
  static inline const bool done = (StoreMember(VMembers) && ...);
};

template <typename TMember, typename TClass>
const TMember &
PrivateMemberOf(const TClass & object)
{
  return object.*UnlockedMember<TClass, TMember>;
}
} // namespace itk::detail::plugin

#endif
