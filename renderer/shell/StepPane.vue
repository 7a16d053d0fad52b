<script setup lang="ts">
import { form } from '../features/steps/form.ts';
import StepForm from '../features/steps/StepForm.vue';
import { STEP_VIEWS } from './step-views.ts';
</script>

<template>
  <StepForm :key="form.step.step" v-bind="STEP_VIEWS[form.step.step]" />
</template>
