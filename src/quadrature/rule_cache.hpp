#pragma once

#include <map>
#include <mutex>

namespace tdbem {

/// Keeps each rule from its first use on. References to the rules stay valid.
template <class Key, class Rule>
class RuleCache {
 public:
  template <class Compute>
  const Rule& get(const Key& key, const Compute& compute) {
    const std::scoped_lock lock(mutex_);
    auto place = rules_.find(key);
    if (place == rules_.end()) place = rules_.emplace(key, compute()).first;
    return place->second;
  }

 private:
  std::mutex mutex_;
  std::map<Key, Rule> rules_;
};

}  // namespace tdbem
