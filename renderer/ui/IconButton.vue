<script setup lang="ts">
import type { Component } from 'vue';

defineProps<{ label: string; icon: Component }>();
</script>

<template>
  <button class="quiet muted" type="button" :title="label" :aria-label="label"><component :is="icon" /></button>
</template>
