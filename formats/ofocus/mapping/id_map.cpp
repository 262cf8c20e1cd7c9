#include "formats/ofocus/mapping/id_map.hpp"

#include "core/model/ids.hpp"
#include "formats/ofocus/mapping/holder.hpp"
#include "formats/ofocus/mapping/settings.hpp"
#include "formats/ofocus/native/xml.hpp"

namespace haul::ofocus {

Text default_native_id(const Text& model_id) {
  const std::string_view id = model_id;
  const bool fits =
      is_xml_name(id) && id[0] != '_' && (!id.starts_with(kOurPrefix) || is_holder(id));
  return fits ? model_id : derive_id({"ofocus record", id});
}

Text namesake_id(const Key& key) { return derive_id({"namesake", key.element_name(), key.id}); }

Text default_model_id(const Store& store, Store::Index index) {
  const Key& key = store.key(index);
  return store.is_namesake(index) ? namesake_id(key) : key.id;
}

void IdMap::bind(const Key& native, const Text& model_id) {
  if (native.id == model_id && native.type != Type::unknown && !alike_.contains(model_id) &&
      !by_native_.contains(model_id) && !by_model_.contains(model_id)) {
    alike_[model_id] = native.type;
    return;
  }
  by_native_[native.id].emplace_back(native, model_id);
  by_model_[model_id].push_back(native);
}

Text IdMap::find_model_id(const Key& native) const {
  if (const Type* type = alike_.find(native.id); type != nullptr && *type == native.type)
    return native.id;
  if (const auto* bindings = by_native_.find(native.id)) {
    for (const auto& binding : *bindings) {
      if (binding.first == native) return binding.second;
    }
  }
  return {};
}

std::optional<Key> IdMap::find_native(const Key& like, std::string_view model_id) const {
  if (const Type* type = alike_.find(model_id); type != nullptr && *type == like.type)
    return Key{like.type, model_id};
  if (const auto* keys = by_model_.find(model_id)) {
    for (const Key& key : *keys) {
      if (key.has_type_of(like)) return key;
    }
  }
  return std::nullopt;
}

Text IdMap::model_id(Type type, const Text& native_id) const {
  Text bound = by_native_.contains(native_id) ? find_model_id({type, native_id}) : Text();
  return bound.empty() ? native_id : bound;
}

Text IdMap::native_id(Type type, const Text& model_id) const {
  if (const std::optional<Key> bound = find_native({type}, model_id)) return bound->id;
  const bool is_other_types = rest_ != nullptr
                                  ? rest_->is_other_types_id({type, model_id})
                                  : alike_.contains(model_id) || by_model_.contains(model_id);
  return is_other_types ? Text() : xml_safe(model_id);
}

}  // namespace haul::ofocus
