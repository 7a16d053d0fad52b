<script setup lang="ts">
const checked = defineModel<boolean>({ required: true });
defineProps<{ label: string }>();
</script>

<template>
  <label class="check"><input v-model="checked" type="checkbox" />{{ label }}</label>
</template>
